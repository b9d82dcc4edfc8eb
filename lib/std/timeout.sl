// Finishes in the instant after event, or emits expired and finishes after n instants without.
def timeout(input event, output expired, const n) { watch event { pause n; emit expired; } }
