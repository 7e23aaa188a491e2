# The flow graph of the worked example for region-based analysis (Dragon Book, section 9.7).
B1: d1: i = m - 1
    d2: j = n
    d3: a = u1
B2: d4: i = i + 1
    goto B3, B4
B3: d5: a = u2
    goto B4, B5
B4: d6: j = u3
    goto B2, B5
B5: return

# flags: --dump-regions --dump-reaching --dump-transfer
# flags: --dump-reaching --dump-transfer --dump-regions --format json
# flags: --explain
# flags: --explain --solver t1t2
# flags: --explain --solver intervals
# flags: --explain --solver iterative
