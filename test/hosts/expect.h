/* These hosts are built by the tests, as users' code would be, and so do without GoogleTest. */
#pragma once

#include <stdio.h>
#include <stdlib.h>

#define EXPECT(holds) ((holds) ? (void)0 : (void)(printf("line %d: %s\n", __LINE__, #holds), exit(1)))
