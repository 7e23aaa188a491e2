# A self loop inside a loop with two back edges to one header.
    i = 0
H:  i = i + 1
S:  j = j + 1
    if j < 3 goto S
    if i < 5 goto H
    i = i + 2
    if i < 9 goto H
    print i
# flags: --dump-loops --dump-regions --dump-reaching
