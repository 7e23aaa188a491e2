# The whole graph is one loop, so no body region is added around it. a + b is not available at B1.
L:  x = a + b
    if x goto L
# flags: --dump-regions --dump-reaching --dump-available --dump-chains
