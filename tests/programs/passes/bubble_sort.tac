# Bubble sort of four cells, as in Y. N. Srikant's lectures on induction variables.
    a[0] = 7; a[4] = 2; a[8] = 9; a[12] = 1
    i = 4
Outer:
    t1 = i > 1
    ifFalse t1 goto Done
    j = 0
Inner:
    t2 = i - 1
    t3 = j < t2
    ifFalse t3 goto Next
    t4 = 4 * j
    t5 = a[t4]
    t6 = j + 1
    t7 = 4 * t6
    t8 = a[t7]
    t9 = t5 > t8
    ifFalse t9 goto Kept
    a[t4] = t8
    a[t7] = t5
Kept:
    j = j + 1
    goto Inner
Next:
    i = i - 1
    goto Outer
Done:
    w = a[0]; x = a[4]; y = a[8]; z = a[12]
    print w, x, y, z
# flags: --dump-induction --run --profile
# flags: --passes strength-reduce,copy-prop,iv-elim,dce --emit tac --run
# flags: -O --emit tac --run --profile
