"""Places and routes the boards from their schematics. See docs/develop/layout.md."""
