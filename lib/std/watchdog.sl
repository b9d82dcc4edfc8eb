// Emits expired in each instant that follows n without kick.
def watchdog(input kick, output expired, const n) {
  loop { watch kick { pause n; loop { emit expired; pause; } } }
}
