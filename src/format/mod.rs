//! Arrays to text: display and `⍕`.
