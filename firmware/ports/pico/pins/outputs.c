#include "outputs.h"

#include <hardware/clocks.h>
#include <hardware/gpio.h>
#include <hardware/pwm.h>

#include "rules.h"
#include "stepper.h"

enum { BRIDGE_HZ = 20000, SERVO_HZ = 50, SERVO_PERIOD_US = 1000000 / SERVO_HZ };

// The enables come first, so that the driver is off before any other pin changes.
static const Signal OUTPUTS[] = {
    SIGNAL_STEPPER_ENABLE, SIGNAL_BRIDGE_ENABLE, SIGNAL_BRIDGE_PWM, SIGNAL_BRIDGE_IN1,
    SIGNAL_BRIDGE_IN2,     SIGNAL_STEP,          SIGNAL_DIR,        SIGNAL_SERVO};

static const Wiring *wiring;

static bool off_level(Signal signal) {
    if (signal == SIGNAL_STEPPER_ENABLE) return stepper_enable_level(wiring, false);
    return signal == SIGNAL_BRIDGE_ENABLE && bridge_enable_level(wiring, false);
}

// The level is set before the pin drives, so that it never glitches.
static void hold_off(Signal signal) {
    const unsigned pin = wiring->pins[signal];
    gpio_set_pulls(pin, off_level(signal), !off_level(signal));
    gpio_init(pin);
    gpio_put(pin, off_level(signal));
    gpio_set_dir(pin, GPIO_OUT);
}

// Returns the slice's bit. The slice starts stopped, with its pins low.
static uint32_t prepare_pwm(Signal signal, unsigned frequency_hz, uint16_t levels) {
    const unsigned pin = wiring->pins[signal], slice = pwm_gpio_to_slice_num(pin);
    pwm_config config = pwm_get_default_config();
    pwm_config_set_clkdiv(&config, (float)clock_get_hz(clk_sys) / (float)(frequency_hz * levels));
    pwm_config_set_wrap(&config, (uint16_t)(levels - 1));
    pwm_init(slice, &config, false);
    gpio_set_function(pin, GPIO_FUNC_PWM);
    return 1u << slice;
}

void outputs_start(const RigConfig *config, const Wiring *new_wiring) {
    wiring = new_wiring;
    uint32_t slices = 0;
    for (size_t i = 0; i < count_of(OUTPUTS); i++) {
        if (wired(wiring, OUTPUTS[i])) hold_off(OUTPUTS[i]);
        if (carries_pwm(wiring, OUTPUTS[i])) slices |= prepare_pwm(OUTPUTS[i], BRIDGE_HZ, BRIDGE_FULL);
    }
    if (wired(wiring, SIGNAL_SERVO)) slices |= prepare_pwm(SIGNAL_SERVO, SERVO_HZ, SERVO_PERIOD_US);
    // Together, so that a bridge's two inputs take a new duty at the same moment.
    pwm_set_mask_enabled(slices);
    if (wired(wiring, SIGNAL_STEP))
        stepper_start(config, wiring->pins[SIGNAL_STEP], wiring->pins[SIGNAL_DIR]);
}

static void write_level(Signal signal, bool level) {
    if (wired(wiring, signal)) gpio_put(wiring->pins[signal], level);
}

static void write_duty(Signal signal, uint16_t duty) {
    if (carries_pwm(wiring, signal)) {
        pwm_set_gpio_level(wiring->pins[signal], duty);
    } else {
        write_level(signal, duty > 0);
    }
}

void outputs_write(const Outputs *outputs) {
    write_level(SIGNAL_STEPPER_ENABLE, stepper_enable_level(wiring, outputs->driver_on));
    if (wired(wiring, SIGNAL_STEP)) stepper_write(outputs->steps);

    const BridgePins bridge = bridge_pins(wiring, outputs->bridge);
    write_duty(SIGNAL_BRIDGE_IN1, bridge.in1);
    write_duty(SIGNAL_BRIDGE_IN2, bridge.in2);
    write_duty(SIGNAL_BRIDGE_PWM, bridge.pwm);
    write_level(SIGNAL_BRIDGE_ENABLE, bridge_enable_level(wiring, outputs->driver_on));

    if (wired(wiring, SIGNAL_SERVO)) pwm_set_gpio_level(wiring->pins[SIGNAL_SERVO], outputs->servo_us);
}

void outputs_stop(void) {
    for (size_t i = 0; i < count_of(OUTPUTS); i++) {
        if (!wired(wiring, OUTPUTS[i])) continue;
        hold_off(OUTPUTS[i]);
        gpio_set_dir(wiring->pins[OUTPUTS[i]], GPIO_IN);
    }
    pwm_set_mask_enabled(0);
    stepper_stop();
}
