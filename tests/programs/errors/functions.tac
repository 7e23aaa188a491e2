function f(a, a) {
    gen d1
    x = 1
}
}
function f() {
    nop
