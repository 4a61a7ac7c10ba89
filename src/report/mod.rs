//! Figures drawn, tables written, and HTML from the templates.
