"""What every page is built from: routes, fields, grids and the form that edits a fact."""
