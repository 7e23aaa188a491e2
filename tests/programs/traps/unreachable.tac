# B2 jumps into the loop and kills a + b, but nothing reaches it.
    x = a + b
    goto H
    a = 0
    goto M
H:  y = 1
M:  if x goto H
    print a
# flags: --dump-blocks --dump-dominators --dump-loops --dump-reaching --dump-available
