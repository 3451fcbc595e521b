times: real  # or constant ones: each arc's worst, its average, or the two mixed
margin: 0    # minutes by which every window closes earlier
caution: 0   # at 1, a service in a window's last 15, 10 or 5 minutes pays 3, 6 or 12 minutes' wages
