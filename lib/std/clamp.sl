// The value from low to high that is nearest to x.
fn clamp(x: i32, low: i32, high: i32): i32 { return min(max(x, low), high); }
