"""Next year's prices: the change that ends a year at a chosen margin under its cap. Nothing here is recorded."""
