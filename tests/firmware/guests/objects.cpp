// The test runs only if a static constructor has, and reports only if a destructor does.
#include <memory>

#include "firmware/examples/log.h"
#include "hal/board.h"
#include "lbist.h"

class SelfTest {
  public:
    SelfTest() : state(new lbist()) {
        config.context = stdout;
        config.report = lbist_log_check;
        lbist_start(state.get(), &board_open()->port, &config);
        lbist_log_start(stdout, lbist_result(state.get()));
    }
    ~SelfTest() {
        lbist_log_result(stdout, lbist_result(state.get()));
    }
    bool step() {
        return lbist_step(state.get(), LBIST_NO_LIMIT) != LBIST_DONE;
    }

  private:
    std::unique_ptr<lbist> state;
    lbist_config config{};
};

static SelfTest test;

[[gnu::constructor(101)]] static void first() {
    puts("first");
}

[[gnu::destructor]] static void last() {
    puts("last");
}

int main() {
#ifdef THROW
    try {
        throw 1;
    } catch (int) {
        puts("caught");
    }
#endif
    while (test.step())
        board_sleep(1);
}
