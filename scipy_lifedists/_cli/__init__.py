"""The ``lifedists`` command."""
