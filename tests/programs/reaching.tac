# The flow graph of the worked example for reaching definitions (Dragon Book, figure 9.13).
B1: d1: i = m - 1
    d2: j = n
    d3: a = u1
B2: d4: i = i + 1
    d5: j = j - 1
    goto B3, B4
B3: d6: a = u2
B4: d7: i = u3
    goto B2, EXIT

# flags:
# flags: --dump-reaching --bits
# flags: --dump-available --dump-live --dump-chains
# flags: --dump-blocks --dump-dominators --dump-loops --dump-intervals
# flags: --dump-reaching --dump-live --summary
# flags: --dump-reaching --format markdown
# flags: --why d3 --at B4
# flags: --why d1 --at B3
# flags: --why 'm-1' --at B4
# flags: --why 'j - 1' --at B1
# flags: --why 'i + 1' --at B2 --format json
# flags: --why u2 --at B2
# flags: --why i --at B3
# flags: --worksheet
# flags: --check teaching/mistakes.txt
# flags: --check teaching/live.txt --dump-live --format json
# flags: --check teaching/unreadable.txt
