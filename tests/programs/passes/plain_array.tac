# Deleting the one indexed use of a must not stop it being an array.
    dead = a[0]
    *a = 5
    x = *a
    print x
# flags: --passes dce --emit tac --run
