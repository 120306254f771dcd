//! Result rows in; tables, plots and pages out.
