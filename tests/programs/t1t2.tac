# A flow graph with given sets, after the T1/T2 example in Y. N. Srikant's lectures.
A:  gen d1
    kill d2
    goto B, C
B:  gen d2
    kill d1, d3
C:  kill d2
    goto D, A
D:  gen d3
    goto C, A

# flags: --dump-reaching --dump-regions --dump-transfer --solver t1t2 --bits
# flags: --dump-available --why d3 --at C
