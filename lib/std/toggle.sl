// Starts or stops sustaining on after each instant that has press.
def toggle(input press, output on) {
  loop { await press; pause; watch press { loop { emit on; pause; } } }
}
