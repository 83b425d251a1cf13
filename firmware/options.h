/* Define one of these as 0 to leave it out of the library. struct lbist stays as it is. */
#ifndef LBIST_OPTIONS_H
#define LBIST_OPTIONS_H

/* Without it, the first check that holds a stream or vectors gives LBIST_BAD_IMAGE. */
#ifndef LBIST_WITH_STREAMS
#define LBIST_WITH_STREAMS 1
#endif

/* Without it, an image with a target temperature is refused. */
#ifndef LBIST_WITH_HEAT
#define LBIST_WITH_HEAT 1
#endif

/* Without it, a port that has a journal is refused. */
#ifndef LBIST_WITH_JOURNAL
#define LBIST_WITH_JOURNAL 1
#endif

/* Without it, only fed seeds run: the first check that holds others gives LBIST_BAD_IMAGE. */
#ifndef LBIST_WITH_SERIAL_SEEDS
#define LBIST_WITH_SERIAL_SEEDS 1
#endif

/* Without it, the same images run, but faults of the controller that only the drill finds stay
   latent. The guard still holds the outputs. */
#ifndef LBIST_WITH_DRILL
#define LBIST_WITH_DRILL 1
#endif

/* Without it, the spare is neither tested nor used: a faulty unit gives LBIST_TESTER_FAULT. */
#ifndef LBIST_WITH_REPAIR
#define LBIST_WITH_REPAIR 1
#endif

#if LBIST_WITH_STREAMS && !LBIST_WITH_SERIAL_SEEDS
#error "streams need serial seeds"
#endif

#endif
