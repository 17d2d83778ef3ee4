//! XSD's regular expressions.
