"""What HOOT writes: results, reports, exports, pictures and pages."""
