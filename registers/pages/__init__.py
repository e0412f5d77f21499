"""What every page is built from: navigation, form fields and the form that edits a fact."""
