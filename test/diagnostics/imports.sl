import "no such file.sl"; // expect: import
import "imports.sl"; // expect: import
import "."; // expect: import
def main() { fromTheMissingFile(); }
