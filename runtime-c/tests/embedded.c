/* The embedded runtime around an empty program, for the C compiler's warnings. With parameters it is a library. */
#include "../embedded/hooks.h"
#ifdef SPG_PLANNED
#include "../embedded/planned.c"
#else
#include "../embedded/supplies.c"
#endif

#include "../console.c"

#ifdef SPG_MOST_PARAMETERS
#define SPG_HAS_STATE 1
#define SPG_MOST_RESULTS 1
#include "../embedded/library.c"
spegion_status (*serve)(int) = spg_serve;
#else
#include "../embedded/main.c"
#include "../traps.c"
#endif

#include "../embedded/default_hooks.c"

SPG_API void spg_program(void) { spg_check_stack(); }
