"""One file goes one way, and `examine` takes it there.

| step | file |
|---|---|
| it is found, in a folder or a zip | `submissions` |
| it is read | `models.load` |
| its schedule is judged | `judge` |
| the kernel settles the claims that it can | `claims` |
| a solver settles the rest, once for all files | `optimum`, with `questions` |
| it has a result, whatever went wrong | `result` |

`batch` takes many files along that way at once. `reports` guards where their results are written.
"""
