# k is derived from j, which is derived from i. Only in the first loop is k an induction variable.
function both_hold() {
    i = 0
L:  i = i + 1
    j = 2 * i
    k = j * 3
    print k
    if i < 2 goto L
}
function update_between() {
    i = 0
L:  j = 2 * i
    i = i + 1
    k = j * 3
    h = i / 2
    print k, h
    if i < 2 goto L
}
function outside_definition() {
    i = 0
    j = 50
L:  k = j * 3
    print k
    i = i + 1
    j = 2 * i
    if i < 2 goto L
}
call both_hold()
call update_between()
call outside_definition()
# flags: --dump-induction --run
# flags: --passes strength-reduce --remarks --run
