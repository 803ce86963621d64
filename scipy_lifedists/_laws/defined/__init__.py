"""A law from a user's formula.

The formula is run once on placeholders (`tracing`), which gives an `expression` that can be
differentiated and tidied (`algebra`). Its logarithms are rewritten so that they neither cancel nor
overflow (`log_form`), and the result runs on arrays and on jets (`program`).
"""
