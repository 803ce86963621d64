"""From columns whose roles are known to `LifeData`, naming any cell that does not fit."""
