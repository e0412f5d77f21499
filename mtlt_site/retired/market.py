"""How far a market value could be from its neighbours, before `registers.doubts` judged it."""

TIMES_OFF = 10
