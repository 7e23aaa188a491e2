# i is basic, (i, 1, 0); t5 is derived, (i, 4, 0). The test on i can become a test against 400.
    sum = 0
    i = 1
L1: if i > 100 goto L2
    t5 = 4 * i
    sum = sum + t5
    i = i + 1
    goto L1
L2: print sum

# flags: --dump-induction --run
# flags: --passes strength-reduce,copy-prop,iv-elim,dce --remarks --print-after-each --run
# flags: -O --emit tac --run --profile
# flags: --emit bril
