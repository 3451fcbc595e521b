"""The algebra of arrival time functions (ATFs), after section 2 of Blauth et al. (2024).

An ATF is a C-contiguous float64 array of (departure, arrival) rows. Neither column decreases, and
no arrival is before its departure. The function is linear between rows. Equal departures make a
step, at which the lower arrival counts. Beyond either end the travel time stays as it is at that
end, so a single row is a constant travel time. Infinities say the rest:

    rows (-inf, a), (t, a) first    a wait: every departure up to t arrives at a
    rows (t, a), (t, inf) last      a deadline: no departure after t arrives
    no rows                         no departure arrives

A cost function is an array of (time, value) rows by rising time. Each holds from its time on, and
the first also before. Without rows the cost is 0.

A kernel that makes a function writes it to the start of `out`, which must not overlap its inputs,
and returns the number of rows. It returns `OVERFLOW` (negative) if `out` has less room than its
docstring asks for. Results are exact up to rounding.

Import kernels from their own modules: the disk cache follows those imports to notice edits.
"""
