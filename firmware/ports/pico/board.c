#include "board.h"

#include <hardware/gpio.h>
#include <hardware/irq.h>
#include <hardware/sync.h>
#include <hardware/watchdog.h>
#include <pico/time.h>

#include "pins/inputs.h"
#include "pins/outputs.h"
#include "priorities.h"

enum {
    WATCHDOG_TICKS = 4,
    // Longer than micro-ROS can block while it connects. By then the drive has long been at rest.
    MAIN_LOOP_HUNG_MS = 30000,
    BOOT_SCRATCH = 4,  // the watchdog's register that tells the boot ROM what to start
};

static TickFunction decide_outputs;
static unsigned alarm;
static uint32_t own_boot_word;
static volatile uint32_t alive_at_ms;
static uint32_t held_interrupts;
// In nanoseconds, because few rates have a period of whole microseconds.
static uint64_t period_ns;
static uint64_t due_ns;
static bool late;

void port_lock(void) { held_interrupts = save_and_disable_interrupts(); }

void port_unlock(void) { restore_interrupts(held_interrupts); }

uint32_t port_milliseconds(void) { return to_ms_since_boot(get_absolute_time()); }

void board_note_life(void) { alive_at_ms = port_milliseconds(); }

// A reset over USB (picotool, or 1200 baud) writes this register and then waits for the watchdog.
static bool restart_requested(void) { return watchdog_hw->scratch[BOOT_SCRATCH] != own_boot_word; }

static void tick(void) {
    Outputs outputs = {0};
    if (!restart_requested()) {
        Sample sample = {0};
        inputs_read(&sample);
        decide_outputs(&sample, &outputs, late);
        if (port_milliseconds() - alive_at_ms < MAIN_LOOP_HUNG_MS) watchdog_update();
    }
    outputs_write(&outputs);
}

static bool missed_alarm(void) { return hardware_alarm_set_target(alarm, from_us_since_boot(due_ns / 1000)); }

static void on_alarm(unsigned number) {
    (void)number;
    tick();
    due_ns += period_ns;
    // Lost time is not made up: ticks that all overran would leave the link none to report it.
    for (late = false; missed_alarm(); late = true) due_ns = time_us_64() * 1000 + period_ns / 4;
}

void board_start(const RigConfig *config, const Wiring *wiring, TickFunction decide) {
    outputs_start(config, wiring);
    inputs_start(config, wiring);
    decide_outputs = decide;
    board_note_life();

    // Not paused by a debugger: a breakpoint would leave the H-bridge on.
    watchdog_enable((uint32_t)(WATCHDOG_TICKS * 1000 / config->rate_hz) + 1, false);
    own_boot_word = watchdog_hw->scratch[BOOT_SCRATCH];

    alarm = (unsigned)hardware_alarm_claim_unused(true);
    irq_set_priority(hardware_alarm_get_irq_num(alarm), PRIORITY_TICK);
    hardware_alarm_set_callback(alarm, on_alarm);
    period_ns = (uint64_t)(1e9 / config->rate_hz + 0.5);
    due_ns = time_us_64() * 1000;
    late = false;
    hardware_alarm_force_irq(alarm);
}

void board_stop(void) {
    hardware_alarm_cancel(alarm);
    hardware_alarm_set_callback(alarm, NULL);
    hardware_alarm_unclaim(alarm);
    outputs_stop();
    inputs_stop();
    if (!restart_requested()) watchdog_disable();
}

void board_light_led(bool lit) {
#ifdef PICO_DEFAULT_LED_PIN
    gpio_set_function(PICO_DEFAULT_LED_PIN, GPIO_FUNC_SIO);
    gpio_set_dir(PICO_DEFAULT_LED_PIN, GPIO_OUT);
    gpio_put(PICO_DEFAULT_LED_PIN, lit);
#else
    (void)lit;
#endif
}
