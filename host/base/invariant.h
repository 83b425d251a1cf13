/* Conditions that only a mistake in the program can break. The sanitizer build, which the tests
   run, checks them. The optimised one compiles them and evaluates none. */
#ifndef LBIST_BASE_INVARIANT_H
#define LBIST_BASE_INVARIANT_H

#ifdef LBIST_CHECKED
enum { CHECKS_INVARIANTS = 1 };
#else
enum { CHECKS_INVARIANTS = 0 };
#endif

_Noreturn void invariant_broken(const char *condition, const char *file, int line);

#define INVARIANT(condition)                                                                       \
    (CHECKS_INVARIANTS && !(condition) ? invariant_broken(#condition, __FILE__, __LINE__) : (void)0)

#endif
