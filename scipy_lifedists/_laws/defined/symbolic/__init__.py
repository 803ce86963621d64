"""A formula as an expression.

The formula is run once on placeholders (`tracing`), which gives an `expression` that can be
differentiated and tidied (`algebra`), and solved for its breaks (`pieces`). Its logarithms are
rewritten so that they neither cancel nor overflow (`log_form`), and the result runs on arrays and
on jets (`program`).
"""
