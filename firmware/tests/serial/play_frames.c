// Plays the conversation of frame_vectors.txt, from standard input.
#include "bench.h"

static Bytes next_hex(void) {
    Bytes result = {.size = 0};
    for (const char *at = strtok(NULL, " \n"); at != NULL && *at != '\0'; at += 2) {
        CHECK(sscanf(at, "%2hhx", &result.bytes[result.size++]) == 1);
    }
    return result;
}

int main(void) {
    static char line[1024];
    int frames = 0;
    power_up();
    while (fgets(line, sizeof line, stdin) != NULL) {
        const char *verb = strtok(line, " \n");
        if (verb == NULL || verb[0] == '#') continue;
        if (strcmp(verb, "tick") == 0) {
            fire((Sample){.pole = {true, (uint32_t)atoi(strtok(NULL, "\n"))}});
            spin();
            continue;
        }
        const Bytes message = next_hex(), frame = next_hex();
        if (strcmp(verb, "to_board") == 0) {
            CHECK(port.sent.size == 0);
            feed(frame.bytes, frame.size);
            CHECK(link.reader.message_size == message.size && link.bad_frames == 0);
            CHECK(memcmp(link.reader.message, message.bytes, message.size) == 0);
        } else {
            CHECK(port.sent.size == frame.size && memcmp(port.sent.bytes, frame.bytes, frame.size) == 0);
            port.sent.size = 0;
        }
        frames++;
    }
    printf("%d frames met\n", frames);
    return frames > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
