#include "guard.h"

#include <math.h>

#include "arithmetic.h"
#include "wire.h"

static const double WALL = 0.92;
static const double STOPPING_MARGIN = 1.5;
static const double SPEED_FADE = 5.0;
static const double MODEL_DOUBT = 10.0;
static const double WORK_MARGIN = 1.3;
static const double STILL_S = 0.1;
static const double LONGEST_REST_S = 1.0;
static const double LONGEST_TIME_S = 2.0;
static const double TRUSTED_SILENCE = 5.0;
static const double TRUSTED_STILL_S = 0.15;

enum { MOST_SKIPPED = 2 };

void guard_init(Guard *guard, const RigConfig *config) {
    const double period = 1.0 / config->rate_hz;
    *guard = (Guard){
        .config = config,
        .period = period,
        .per_input = config->guard.gain * period,
        .work_per_push = WORK_MARGIN * period / config->max_effort,
    };
}

static void follow(Guard *guard, double measured) {
    const GuardConfig *motor = &guard->config->guard;
    if (!guard->started) {
        guard->started = true;
        guard->position = guard->anchor = measured;
    }
    const double expected = guard->position + guard->velocity * guard->period;
    const double surprise = measured - expected;
    if (fabs(surprise) > motor->jump && guard->skipped < MOST_SKIPPED) {
        guard->skipped++;
        guard->position = expected;
        return;
    }
    guard->velocity += motor->smoothing * guard->config->rate_hz * clamp(surprise, motor->jump);
    if (fabs(guard->velocity) < 1e-6) guard->velocity = 0.0;
    guard->skipped = 0;
    guard->position = measured;
}

static bool is_silent(Guard *guard, double applied, bool trusted) {
    const GuardConfig *motor = &guard->config->guard;
    if (fabs(guard->position - guard->anchor) > motor->slack) {
        guard->anchor = guard->position;
        guard->still_time = guard->unseen_distance = 0.0;
        guard->unseen_velocity = trusted ? guard->velocity : 0.0;
        guard->stopped_dead = motor->stopping * guard->velocity * guard->velocity > 4.0 * motor->slack;
        return false;
    }
    guard->still_time = lesser(guard->still_time + guard->period, LONGEST_TIME_S);
    if (trusted && !guard->stopped_dead && guard->still_time < TRUSTED_STILL_S) return false;
    const double velocity = guard->unseen_velocity + guard->per_input * applied;
    guard->unseen_velocity = motor->decay * (velocity - clamp(velocity, guard->per_input * motor->sticking));
    guard->unseen_distance += fabs(guard->unseen_velocity) * guard->period;
    return guard->unseen_distance > (trusted ? motor->silence * TRUSTED_SILENCE : motor->silence);
}

static bool is_backwards(Guard *guard, bool playing) {
    const double gained = fabs(guard->velocity) - guard->top_speed;
    if (gained > 0.0) {
        guard->top_speed += gained;
        if (playing || fabs(guard->push) > 0.5 * guard->config->max_effort) {
            const double along = guard->velocity > 0.0 ? guard->push : -guard->push;
            guard->trust += clamp(3.0 * guard->per_input * along, gained);
        }
    } else if (!playing) {
        guard->top_speed *= 1.0 - guard->period;
    }
    return guard->trust < -2.0 * guard->config->guard.proof_speed;
}

uint8_t guard_observe(Guard *guard, double measured, double applied, bool driver_on, bool playing) {
    const GuardConfig *motor = &guard->config->guard;
    follow(guard, measured);
    const double velocity = guard->velocity;
    guard->push += motor->smoothing * (applied - guard->push);
    guard->rest_time = playing || !driver_on ? 0.0 : lesser(guard->rest_time + guard->period, LONGEST_TIME_S);
    const double out = greater(WALL * guard->config->travel, fabs(guard->position));
    guard->wall = driver_on && guard->wall > 0.0 ? lesser(guard->wall, out) : out;
    const double work = guard->work + guard->work_per_push * guard->push * velocity;
    guard->work = work > 0.0 ? lesser(work, MODEL_DOUBT * motor->stopping * velocity * velocity) : 0.0;

    const bool trusted = guard->trust >= motor->proof_speed;
    const bool silent = is_silent(guard, applied, trusted);
    const bool backwards = !trusted && is_backwards(guard, playing);
    if (guard->blind || !(silent || backwards)) return FAULT_NONE;
    guard->blind = true;
    guard->trust = guard->unseen_velocity = guard->unseen_distance = 0.0;
    return silent ? FAULT_NO_MOTION : FAULT_REVERSED;
}

Limited guard_limit(const Guard *guard, double wanted) {
    if (guard->blind) return (Limited){0.0, false};
    const RigConfig *config = guard->config;
    const GuardConfig *motor = &config->guard;
    const double most = config->max_effort, velocity = guard->velocity;
    double allowed = clamp(wanted, most);
    if (config->max_speed > 0.0) {
        const double share = velocity / config->max_speed, fade = SPEED_FADE * most;
        allowed = clamp(greater(lesser(allowed, fade * (1.0 - share)), -fade * (1.0 + share)), most);
    }
    const double stop = greater(guard->work, STOPPING_MARGIN * motor->stopping * velocity * velocity);
    const double ahead = guard->position + motor->lead * velocity + (velocity > 0.0 ? stop : -stop);
    const double outward = greater((guard->wall - fabs(ahead)) * motor->per_zone, -1.0) * most;
    const bool positive = ahead > 0.0;
    if ((positive ? allowed : -allowed) > outward) return (Limited){positive ? outward : -outward, true};
    return (Limited){allowed, false};
}

bool guard_is_still(const Guard *guard) { return guard->still_time >= STILL_S; }

double guard_resting_input(const Guard *guard) {
    const GuardConfig *motor = &guard->config->guard;
    const bool damps = guard->trust > 0.25 * motor->proof_speed && !guard_is_still(guard);
    return guard_limit(guard, damps ? -motor->damping * guard->velocity : 0.0).input;
}

bool guard_is_at_rest(const Guard *guard) {
    return guard_is_still(guard) || guard->rest_time >= LONGEST_REST_S;
}
