"""Whether this process has loaded the kernels.

`compiling` sets the flag. It stands apart so that the code which `compiling` rehearses can read it.
"""

loaded = False
