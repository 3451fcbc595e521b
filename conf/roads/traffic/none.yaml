# Every road at its free-flow speed, all day.
other: {00:00: 1}
