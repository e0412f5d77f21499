"""The MTL-T method as pure Decimal code: no database, no Django, no clock."""
