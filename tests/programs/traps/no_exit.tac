# x and y are live although no path from the loop reaches EXIT.
    x = 1
    if c goto Out
L:  y = x + y
    goto L
Out: print c
# flags: --dump-live --explain
