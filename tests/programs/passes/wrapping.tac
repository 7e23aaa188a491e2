# The scaled bound would wrap, so the test stays on i. In the second loop it is mirrored.
    i = 0
A:  t = i * 4611686018427387904
    print t
    i = i + 1
    if i < 3 goto A
    j = 0; s1 = 10
B:  print s1
    j = j + 1
    s1 = s1 - 5
    if j <= 2 goto B
# flags: --run
# flags: --passes strength-reduce,iv-elim --remarks --emit tac --run
