// Plays a script in the language of drive_vectors.txt, from standard input, on the core's drive.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "drive.h"

enum { BOOT_ID = 7 };

static const double TOLERANCE = sizeof(double) > sizeof(float) ? 1e-9 : 1e-5;

typedef struct {
    const char *name;
    double value;
} Named;

#define NAMED(prefix, name) {#name, prefix##_##name}
static const Named CONSTANTS[] = {
    NAMED(COMMAND, HOLD),
    NAMED(COMMAND, OFF),
    NAMED(COMMAND, DRIVE),
    NAMED(COMMAND, CLEAR),
    NAMED(FAULT, NONE),
    NAMED(FAULT, NOT_ENABLED),
    NAMED(FAULT, PLAN_RAN_OUT),
    NAMED(FAULT, BAD_PLAN),
    NAMED(FAULT, STALL),
    NAMED(FAULT, LINK_LOST),
    NAMED(FAULT, NO_MOTION),
    NAMED(FAULT, REVERSED),
    NAMED(FLAG, DRIVER_ON),
    NAMED(FLAG, PLAYING),
    NAMED(FLAG, SATURATED),
    NAMED(FLAG, BRAKING),
    NAMED(FLAG, STARVED),
    NAMED(FLAG, RIVAL),
    {NULL, 0},
};

static RigConfig config;
static Drive drive;
static int line_number;
static int expectations;

static _Noreturn void fail(const char *what, const char *word) {
    fprintf(stderr, "line %d: %s '%s'\n", line_number, what, word);
    exit(EXIT_FAILURE);
}

static char *next_word(void) { return strtok(NULL, " =\n"); }

static double look_up(const Named *table, const char *name) {
    for (; table->name != NULL; table++) {
        if (strcmp(table->name, name) == 0) return table->value;
    }
    fail("unknown name", name);
}

// A number, or constants joined by +.
static double value_of(char *word) {
    if (word == NULL) fail("missing", "value");
    char *end;
    const double number = strtod(word, &end);
    if (*end == '\0') return number;
    char *plus = strchr(word, '+');
    if (plus != NULL) *plus = '\0';
    return look_up(CONSTANTS, word) + (plus != NULL ? value_of(plus + 1) : 0.0);
}

static double next_value(void) { return value_of(next_word()); }

static uint32_t next_counter(void) { return (uint32_t)strtoul(next_word(), NULL, 10); }

static void new_rig(void) {
    const char *kind = next_word();
    config.sets_velocity = strcmp(kind, "velocity") == 0;
    config.base_sensor = strcmp(kind, "force") == 0 ? SENSOR_QUADRATURE : SENSOR_NONE;
    config.step_size = config.sets_velocity || strcmp(kind, "acceleration") == 0 ? 1.0 : 0.0;
    config.rate_hz = next_value();
    config.max_effort = next_value();
    config.max_speed = next_value();
    config.travel = next_value();
    config.stall_distance = next_value();
    drive_init(&drive, &config, BOOT_ID);
}

static void set_guard(void) {
    double constants[sizeof(GuardConfig) / sizeof(double)];
    for (size_t i = 0; i < sizeof constants / sizeof constants[0]; i++) constants[i] = next_value();
    memcpy(&config.guard, constants, sizeof constants);
    drive_init(&drive, &config, BOOT_ID);
}

static void send_plan(void) {
    float inputs[PLAN_CAPACITY] = {0};
    Plan plan = {.inputs = inputs};
    plan.state_tick = next_counter();
    plan.boot_id = next_counter();
    plan.controller_id = (uint16_t)next_value();
    plan.fault_count = (uint8_t)next_value();
    plan.command = (uint8_t)next_value();
    for (char *word; (word = next_word()) != NULL; plan.length++) {
        if (plan.length < PLAN_CAPACITY) inputs[plan.length] = (float)value_of(word);
    }
    drive_receive(&drive, &plan);
}

static void advance(void) {
    const int ticks = (int)next_value();
    char *measured = next_word();
    for (int i = 0; i < ticks; i++)
        drive_advance(&drive, measured != NULL ? value_of(measured) : drive.position);
}

static void expect(void) {
    EncoderState state;
    drive_report(&drive, &state);
    const Named fields[] = {
        {"tick", (double)state.tick},
        {"input", drive.applied},
        {"velocity", drive.velocity},
        {"position", drive.position},
        {"round_trip", state.round_trip},
        {"fault", state.fault},
        {"flags", state.flags},
        {"fault_count", state.fault_count},
        {"controller_id", state.controller_id},
        {NULL, 0},
    };
    for (const char *name; (name = next_word()) != NULL; expectations++) {
        const double actual = look_up(fields, name);
        if (!(fabs(actual - next_value()) <= TOLERANCE)) {
            fprintf(stderr, "%s is %.17g\n", name, actual);
            fail("wrong", name);
        }
    }
}

int main(void) {
    static char line[2048];
    while (fgets(line, sizeof line, stdin) != NULL) {
        line_number++;
        const char *verb = strtok(line, " \n");
        if (verb == NULL || verb[0] == '#') continue;
        if (strcmp(verb, "rig") == 0) {
            new_rig();
        } else if (strcmp(verb, "guard") == 0) {
            set_guard();
        } else if (strcmp(verb, "at") == 0) {
            drive.tick = next_counter();
        } else if (strcmp(verb, "plan") == 0) {
            send_plan();
        } else if (strcmp(verb, "latch") == 0) {
            drive_latch(&drive, (uint8_t)next_value());
        } else if (strcmp(verb, "advance") == 0) {
            advance();
        } else if (strcmp(verb, "expect") == 0) {
            expect();
        } else {
            fail("unknown verb", verb);
        }
    }
    printf("%d expectations met\n", expectations);
    return expectations > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
