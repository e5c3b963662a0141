"""From files to verdicts.

| step | file |
|---|---|
| a file is found, in a folder or a zip | `submissions` |
| it is matched to its instance, and read | `matching`, `models.load` |
| its schedule is judged | `examine`, `schedule` |
| the kernel settles the claims that it can | `claims` |
| a solver settles the rest, once for all files | `optimum` |

`batch` takes many files through those steps at once, for `check` and for `contest`. `course` adds
the teams, their marks and the handout.
"""
