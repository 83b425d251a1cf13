/* Define one of these as 0 to leave it out of the library. An image or a port that needs it is then
   refused. struct lbist stays as it is. */
#ifndef LBIST_OPTIONS_H
#define LBIST_OPTIONS_H

#ifndef LBIST_WITH_STREAMS
#define LBIST_WITH_STREAMS 1
#endif

#ifndef LBIST_WITH_HEAT
#define LBIST_WITH_HEAT 1
#endif

#ifndef LBIST_WITH_JOURNAL
#define LBIST_WITH_JOURNAL 1
#endif

#endif
