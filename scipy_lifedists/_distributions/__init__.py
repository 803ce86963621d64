"""The ``rv_continuous`` subclasses: thin wrappers over the models and the fitting engine."""
