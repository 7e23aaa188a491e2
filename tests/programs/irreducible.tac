# A jump into the middle of a loop: the cycle of B2 and B3 has two entries.
B1: s = a + b
    if n > 0 goto B3
B2: x = a + b
    print x
    a = a + 1
    print a
B3: y = a + b
    n = n - 1
    if n > 0 goto B2
B4: print y

# flags: --dump-available --explain
# flags: --dump-loops --dump-intervals
# flags: --passes split --remarks --emit tac --run --set a=1 --set b=2 --set n=2
# flags: --run --set a=1 --set b=2 --set n=2
