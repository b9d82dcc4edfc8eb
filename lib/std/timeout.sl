// Finishes in the instant after event, or emits expired and finishes once n have passed without.
def timeout(input event, output expired, const n) { watch event { pause n; emit expired; } }
