function f(p) {
B1: x = a[i]; y = b[i]; z = p[i]; w = v + 1; q = &v
B2: a[j] = 0        # kills a[i] and p[i], but not b[i]
B3: z = p[i]; v = 2 # p may point to v
B4: w = v + 1; *q = 1
B5: x = a[i]; call g()
B6: return
}
# flags: --dump-available --dump-live
