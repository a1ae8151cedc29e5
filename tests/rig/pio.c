// A stand-in for the Pi 5's rp1-pio driver and the firmware behind it; part of spidev.c.
// It answers ioctls on /dev/pio0 and logs what they do to the chip. How long a call blocks depends on the PIO
// program, so it asks rp1.c, which runs as a process of its own and so stays out of the product's CPU time.
#include <pthread.h>
#include <spawn.h>
#include <sys/param.h>
#include <sys/socket.h>
#include "rp1.h"

enum { PIO_MAGIC = 102, CLIENTS = 8, FUNCTION_PIO = 7, ANYWHERE = 0xffff, SECOND = 1000000000 };
enum { REFUSED = EPERM };  // the firmware's codes are not published; a plain -1 would arrive as this
#define PIO_BASE 0xf0000000

enum { CONFIG_XFER, XFER_DATA, XFER_DATA32, CONFIG_XFER32, READ_HW = 8, WRITE_HW,
       CAN_ADD_PROGRAM, ADD_PROGRAM, REMOVE_PROGRAM, CLEAR_INSTR_MEM, SM_CLAIM = 20, SM_UNCLAIM, SM_IS_CLAIMED,
       SM_INIT = 30, SM_SET_CONFIG, SM_EXEC, SM_CLEAR_FIFOS, SM_SET_CLKDIV, SM_SET_PINS, SM_SET_PINDIRS, SM_SET_ENABLED,
       SM_RESTART, SM_CLKDIV_RESTART, SM_ENABLE_SYNC, SM_PUT, SM_GET, SM_SET_DMACTRL, SM_FIFO_STATE, SM_DRAIN_TX,
       GPIO_INIT = 50, GPIO_SET_FUNCTION, GPIO_SET_PULLS, GPIO_SET_OUTOVER, GPIO_SET_INOVER, GPIO_SET_OEOVER,
       GPIO_SET_INPUT_ENABLED, GPIO_SET_DRIVE_STRENGTH };

// Each call's argument size, and a bound on its first 16 bits: a machine, a mask of them, a pin or a count.
enum { SM = MACHINES, MASK = 1 << MACHINES, ANY = 1 << 16 };
static const struct { uint32_t size, bound; } calls[256] = {
    [CONFIG_XFER] = { 8, SM }, [XFER_DATA] = { 16, SM }, [XFER_DATA32] = { 16, SM }, [CONFIG_XFER32] = { 12, SM },
    [READ_HW ... WRITE_HW] = { 16, ANY }, [CAN_ADD_PROGRAM ... ADD_PROGRAM] = { 68, SLOTS + 1 },
    [REMOVE_PROGRAM] = { 4, SLOTS + 1 }, [CLEAR_INSTR_MEM] = { 0, ANY }, [SM_CLAIM ... SM_IS_CLAIMED] = { 2, MASK },
    [SM_INIT ... SM_SET_CONFIG] = { 20, SM }, [SM_EXEC] = { 6, SM }, [SM_CLEAR_FIFOS] = { 2, SM },
    [SM_SET_CLKDIV] = { 6, SM }, [SM_SET_PINS ... SM_SET_PINDIRS] = { 12, SM }, [SM_SET_ENABLED] = { 4, MASK },
    [SM_RESTART ... SM_ENABLE_SYNC] = { 2, MASK }, [SM_PUT ... SM_FIFO_STATE] = { 8, SM }, [SM_DRAIN_TX] = { 2, SM },
    [GPIO_INIT] = { 2, GPIOS }, [GPIO_SET_FUNCTION ... GPIO_SET_DRIVE_STRENGTH] = { 4, GPIOS } };

union argument { uint8_t u8[256]; uint16_t u16[128]; uint32_t u32[64]; void *pointer[32]; };
struct client { bool open; int fd; uint32_t machines, slots; };
struct channel { struct client *owner; uint32_t size, count; uint64_t idle_ns, pokes; };

static struct {
    pthread_mutex_t lock;
    pid_t process;
    int log, chip;
    uint64_t pokes;  // counts whatever could spoil a forecast
    uint64_t *forecast;  // where the answer that is on its way belongs
    struct answer answer;
    uint32_t room[MACHINES];  // words that surely fit: asking for each would be slower than the real mailbox
    struct client clients[CLIENTS];
    struct channel channels[MACHINES][2];
    uint16_t code[SLOTS];
} pio = { .lock = PTHREAD_MUTEX_INITIALIZER };

// ---- The chip

static int attach(void) {
    char path[512], *command[] = { getenv("RIG_RP1"), NULL };
    snprintf(path, sizeof path, "%s/pio0.log", getenv("RIG_DIR"));
    pio.log = open(path, O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    for (int tries = 0; lock_log(pio.log, IN_USE, F_WRLCK); usleep(10000))  // the last process may be just leaving
        if (++tries == 20) return syscall(SYS_close, pio.log), -EBUSY;

    int pair[2];
    posix_spawn_file_actions_t files;
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, pair)) abort();
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, pair[1], 0);
    posix_spawn_file_actions_adddup2(&files, pio.log, 1);
    if (posix_spawn(NULL, command[0], &files, NULL, command, command + 1)) abort();
    syscall(SYS_close, pair[1]);
    pio.chip = pair[0], pio.process = getpid();
    return 0;
}

static void poke(uint32_t address, uint32_t value, uint32_t mask) {
    if (!append(pio.log, (struct event){ .address = address, .value = value, .mask = mask }, NULL)) abort();
    pio.pokes += address != FDEBUG;
}

static void poke_machine(int sm, int reg, uint32_t value) { poke(SM0 + 32 * sm + 4 * reg, value, ~0u); }

static void collect_answer(void) {
    if (!pio.forecast) return;
    while (read(pio.chip, &pio.answer, sizeof pio.answer) != sizeof pio.answer)
        if (errno != EINTR) abort();
    *pio.forecast = pio.answer.ns, pio.forecast = NULL;
}

static void pose(int sm, enum condition condition, uint32_t count, uint64_t *when) {
    collect_answer();
    if (write(pio.chip, &(struct question){ now_ns(), sm, condition, count }, sizeof(struct question)) < 0) abort();
    pio.forecast = when;
}

static uint64_t ask(int sm, enum condition condition, uint32_t count) {
    pose(sm, condition, count, &pio.answer.ns);
    collect_answer();
    return pio.answer.ns;
}

static void nap_until(uint64_t ns) {
    if (ns <= now_ns()) return;
    pthread_mutex_unlock(&pio.lock);
    sleep_until(ns);
    pthread_mutex_lock(&pio.lock);
}

static bool await(int sm, enum condition condition, uint32_t count, uint64_t deadline) {
    do {
        uint64_t when = ask(sm, condition, count), pokes = pio.pokes;
        const struct machine *m = &pio.answer.chip.machines[sm];
        uint32_t room = condition == TX_HAS_ROOM ? fifo_size(m, true) - m->tx.level : 0;
        nap_until(MIN(when == NEVER ? now_ns() + SECOND / 1000 : when, deadline));
        if (when != NEVER && when <= deadline && pokes == pio.pokes) return pio.room[sm] = room, true;
    } while (now_ns() < deadline);
    return false;
}

static uint32_t peek(const struct chip *c, uint32_t at) {
    uint32_t value = at == CTRL ? c->enabled : at == FDEBUG ? c->fdebug : at == IRQ ? c->irq
                   : at == PADOUT ? c->out : at == PADOE ? c->oe : 0;
    for (uint32_t i = 0; i < MACHINES; i++) {
        const struct machine *m = &c->machines[i];
        uint32_t tx = m->tx.level, rx = m->rx.level, reg = (at - SM0) / 4 % 8;
        if (at == FSTAT) value |= (!tx << 24 | (tx == fifo_size(m, true)) << 16 | !rx << 8 | (rx == fifo_size(m, false))) << i;
        if (at == FLEVEL) value |= (MIN(rx, 15) << 4 | MIN(tx, 15)) << 8 * i;
        if (at == FLEVEL2) value |= (rx / 16 << 4 | tx / 16) << 8 * i;
        if ((at - SM0) / 32 == i) value = reg == ADDR ? m->core.pc : reg == INSTR ? c->code[m->core.pc] : m->registers[reg];
    }
    return value;
}

static uint32_t get_word(int sm, bool blocking) {
    if (blocking) await(sm, RX_HAS_WORD, 0, NEVER);
    ask(sm, AT_ONCE, 0);
    const struct fifo *rx = &pio.answer.chip.machines[sm].rx;
    poke(POP_RX, 0, 1 << sm);
    return rx->words[rx->first % (2 * FIFO_DEPTH)];
}

// ---- DMA

static int configure(struct client *client, int sm, uint32_t from_sm, uint32_t size, uint32_t count) {
    if (from_sm > 1 || ((size || count) && (!size || size % 4 || !count || count > BUFFERS))) return -EINVAL;
    struct channel *channel = &pio.channels[sm][from_sm];
    if (channel->owner && channel->owner != client) return -EBUSY;
    if ((uint64_t)size * count > 64 << 20) return -ENOMEM;
    *channel = (struct channel){ .owner = client, .size = size, .count = count };
    if (from_sm) return 0;
    poke(ABORT_DMA, 0, 1 << sm);
    poke_machine(sm, DMACTRL_TX, setting("RIG_PIO_QUEUES") ? 0x80000100 : 0x80000104);
    return 0;
}

// Linux 6.12 returns when the last word is in the FIFO, and gives each wait a second.
// Late 6.18 returns when the last buffer is queued, and waits for a free one without limit.
static int transfer_words(struct client *client, int sm, uint32_t from_sm, uint32_t bytes, char *data) {
    if (from_sm > 1 || !bytes || !data) return -EINVAL;
    struct channel *channel = &pio.channels[sm][from_sm];
    if (channel->owner != client || !channel->count) return -EINVAL;
    if (from_sm) {
        for (; bytes >= 4; bytes -= 4, data += 4) memcpy(data, &(uint32_t){ get_word(sm, true) }, 4);
        return 0;
    }

    bool queues = setting("RIG_PIO_QUEUES");
    if (flagged("pio0", "fail")) return -EIO;
    for (uint64_t start = now_ns(); flagged("pio0", "hang"); nap_until(now_ns() + SECOND / 100))
        if (!queues && now_ns() > start + SECOND) return -ETIMEDOUT;

    collect_answer();
    if (queues && channel->idle_ns > now_ns()) {  // an earlier transfer is still on its way
        if (flagged("pio0", "fail-while-busy")) return -EIO;
        if (flagged("pio0", "signal")) return 0;  // Linux 6.18.39 to 6.18.52 report success, with the data unsent
    }
    uint32_t used = 0, free = channel->idle_ns <= now_ns() && channel->pokes == pio.pokes ? channel->count : 0;
    for (uint32_t part; bytes; bytes -= part, data += part, used++) {
        if (used >= free && !await(sm, BUFFERS_AT_MOST, channel->count - 1, queues ? NEVER : now_ns() + SECOND)) break;
        if (channel->owner != client) return -EBADF;
        part = MIN(bytes, channel->size);
        uint32_t pause_at = flagged("pio0", "underrun") ? part / 8 : 0;  // words before the end
        channel->idle_ns = NEVER;
        if (!append(pio.log, (struct event){ 0, START_DMA, pause_at, 1 << sm, part / 4 * 4 }, data)) return -EFAULT;
    }
    for (uint32_t left = queues ? 0 : MIN(MAX(used, 1), channel->count); left--;)
        if (!await(sm, BUFFERS_AT_MOST, left, now_ns() + SECOND)) return -ETIMEDOUT;
    if (queues) pose(sm, BUFFERS_AT_MOST, 0, &channel->idle_ns);  // so that the next frame need not wait for an answer
    else channel->idle_ns = 0;
    channel->pokes = pio.pokes;
    return 0;
}

// ---- Programs, machines and pins

static struct client everyone(void) {
    struct client all = { 0 };
    for (int i = 0; i < CLIENTS; i++) all.machines |= pio.clients[i].machines, all.slots |= pio.clients[i].slots;
    return all;
}

static uint32_t slots(int count, int offset) { return ((1ull << count) - 1) << offset; }

// A copy that is already loaded is shared; otherwise the highest free place is taken.
static int place(int count, int origin, const uint16_t *code) {
    uint32_t used = everyone().slots;
    int first = origin == ANYWHERE ? 0 : origin, last = origin == ANYWHERE ? SLOTS - count : origin;
    for (int at = first; at <= last; at++)
        if (!(slots(count, at) & ~used) && !memcmp(pio.code + at, code, 2 * count)) return at;
    for (int at = last; at >= first; at--)
        if (!(slots(count, at) & used)) return at;
    return -REFUSED;
}

static int add_program(struct client *client, int count, int origin, const uint16_t *code) {
    int at = place(count, origin, code);
    for (int i = 0; at >= 0 && i < count; i++) {
        pio.code[at + i] = code[i];
        poke(INSTR_MEM + 4 * (at + i), code[i] >> 13 ? code[i] : code[i] + at, ~0u);  // jumps move with the program
        client->slots |= 1u << (at + i);
    }
    return at;
}

static int claim(struct client *client, uint32_t mask) {
    uint32_t taken = everyone().machines;
    int sm = mask ? 0 : __builtin_ctz(~taken);
    if (mask & taken || sm == MACHINES) return -REFUSED;
    client->machines |= mask ? mask : 1u << sm;
    return sm;
}

static void set_config(int sm, const uint32_t *config) {
    for (int i = 0; i < 4; i++) poke_machine(sm, (int[]){ CLKDIV, EXECCTRL, SHIFTCTRL, PINCTRL }[i], config[i]);
}

static void clear_fifos(uint32_t mask) { poke(CLEAR_TX, 0, mask), poke(CLEAR_RX, 0, mask); }

static void override(uint32_t flip, uint32_t pin, int how) { poke(flip, -(how & 1), pin), poke(flip + 1, -(how >> 1 & 1), pin); }

static int access_registers(uint32_t at, uint32_t bytes, uint32_t *words, bool reading) {
    if (reading && bytes >= 128) return -EINVAL;
    if (!words) return reading ? -EINVAL : -EFAULT;
    if (at % 4 || at - PIO_BASE >= REGISTERS_END) return -EIO;
    if (reading) ask(0, AT_ONCE, 0);
    for (uint32_t i = 0, offset = at - PIO_BASE; i < MIN(bytes, 128) / 4; i++, offset += 4)
        if (reading) words[i] = peek(&pio.answer.chip, offset);
        else if (offset != PADOUT && offset != PADOE) poke(offset, words[i], ~0u);
    return reading ? bytes : 0;
}

static int dispatch(struct client *client, int call, union argument *a) {
    uint32_t first = a->u16[0], second = a->u16[1], bit = 1u << first % 32;
    const struct machine *m = &pio.answer.chip.machines[first % MACHINES];
    switch (call) {
    case CONFIG_XFER: return configure(client, first, second, a->u16[2], a->u16[3]);
    case CONFIG_XFER32: return configure(client, first, second, a->u32[1], a->u32[2]);
    case XFER_DATA: return transfer_words(client, first, second, a->u16[2], a->pointer[1]);
    case XFER_DATA32: return transfer_words(client, first, second, a->u32[1], a->pointer[1]);
    case READ_HW: case WRITE_HW: return access_registers(a->u32[0], a->u32[1], a->pointer[1], call == READ_HW);
    case CAN_ADD_PROGRAM: case ADD_PROGRAM:
        if (second != ANYWHERE && (second >= SLOTS || second + first > SLOTS)) return -EINVAL;
        return call == ADD_PROGRAM ? add_program(client, first, second, a->u16 + 2) : place(first, second, a->u16 + 2) >= 0;
    case REMOVE_PROGRAM:
        if (second >= SLOTS || second + first > SLOTS) return -EINVAL;
        if (slots(first, second) & ~client->slots) return -ENODEV;
        client->slots &= ~slots(first, second);
        break;
    case CLEAR_INSTR_MEM:
        for (int i = 0; i < CLIENTS; i++) pio.clients[i].slots = 0;
        for (int i = 0; i < SLOTS; i++) poke(INSTR_MEM + 4 * i, i, ~0u);
        break;
    case SM_CLAIM: return claim(client, first);
    case SM_UNCLAIM: for (int i = 0; i < CLIENTS; i++) pio.clients[i].machines &= ~first; break;
    case SM_IS_CLAIMED: return !!(everyone().machines & first);
    case SM_INIT:
        if (second >= SLOTS) return -EINVAL;
        poke(CTRL, 0, bit);
        set_config(first, a->u32 + 1);
        clear_fifos(bit);
        poke(FDEBUG, ~0u, 0x01010101 * bit);
        poke(CTRL, ~0u, 0x110 * bit);
        poke_machine(first, INSTR, second);
        break;
    case SM_SET_CONFIG: set_config(first, a->u32 + 1); break;
    case SM_EXEC:
        poke_machine(first, INSTR, second);
        if (a->u8[4]) await(first, EXEC_DONE, 0, NEVER);
        break;
    case SM_CLEAR_FIFOS: clear_fifos(bit); break;
    case SM_DRAIN_TX: poke(CLEAR_TX, 0, bit); break;
    case SM_SET_CLKDIV: poke_machine(first, CLKDIV, second << 16 | a->u8[4] << 8); break;
    case SM_SET_PINS: poke(PADOUT, a->u32[1], a->u32[2]); break;
    case SM_SET_PINDIRS: poke(PADOE, a->u32[1], a->u32[2]); break;
    case SM_SET_ENABLED: poke(CTRL, a->u8[2] ? ~0u : 0, first); break;
    case SM_RESTART: poke(CTRL, ~0u, first << 4); break;
    case SM_CLKDIV_RESTART: poke(CTRL, ~0u, first << 8); break;
    case SM_ENABLE_SYNC: poke(CTRL, ~0u, first << 8 | first); break;
    case SM_SET_DMACTRL: poke_machine(first, a->u8[2] ? DMACTRL_TX : DMACTRL_RX, a->u32[1]); break;
    case SM_PUT:
        if (a->u8[2] && !pio.room[first]) await(first, TX_HAS_ROOM, 0, NEVER);
        pio.room[first] -= pio.room[first] > 0;
        poke(TXF + 4 * first, a->u32[1], ~0u);
        break;
    case SM_GET: a->u32[1] = get_word(first, a->u8[2]); return 8;
    case SM_FIFO_STATE:
        ask(first, AT_ONCE, 0);
        a->u16[2] = a->u8[2] ? m->tx.level : m->rx.level;
        a->u8[6] = !a->u16[2], a->u8[7] = a->u16[2] == fifo_size(m, a->u8[2]);
        return 8;
    case GPIO_INIT: case GPIO_SET_FUNCTION:  // as in the Pico SDK, a new function clears the overrides
        override(OUT_FLIP, bit, 0), override(OE_FLIP, bit, 0);
        poke(ROUTED, call == GPIO_SET_FUNCTION && second == FUNCTION_PIO ? ~0u : 0, bit);
        break;
    case GPIO_SET_OUTOVER: override(OUT_FLIP, bit, second); break;
    case GPIO_SET_OEOVER: override(OE_FLIP, bit, second); break;
    }
    return 0;
}

// ---- The device node

static struct client *client_of(int fd) {
    for (int i = 0; i < CLIENTS; i++)
        if (pio.clients[i].open && pio.clients[i].fd == fd) return &pio.clients[i];
    return NULL;
}

// File systems use the same magic number.
static bool is_pio(int fd) {
    char link[64], path[16] = { 0 };
    snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
    return client_of(fd) || (readlink(link, path, sizeof path - 1) > 0 && strcmp(path, "/dev/pio0") == 0);
}

static int answer_call(int fd, uint32_t request, void *argument) {
    uint32_t call = _IOC_NR(request), size = _IOC_SIZE(request);
    if (!calls[call].bound) return -EOPNOTSUPP;
    if (size != calls[call].size) return -EINVAL;
    if (size && !argument) return -EFAULT;
    union argument copy;
    memset(&copy, 0xa5, sizeof copy);
    if (size) memcpy(&copy, argument, size);
    if (copy.u16[0] >= calls[call].bound) return -EINVAL;

    if (!pio.process && attach()) return -EBUSY;
    for (int i = 0; i < CLIENTS && !client_of(fd); i++)
        if (!pio.clients[i].open) pio.clients[i] = (struct client){ .open = true, .fd = fd };
    if (!client_of(fd)) return -ENOMEM;

    if (call != SM_PUT) memset(pio.room, 0, sizeof pio.room);
    int result = dispatch(client_of(fd), call, &copy);
    if (result > 0) memcpy(argument, &copy, result);  // the driver does, even past the end of the argument
    return result;
}

static int pio_ioctl(int fd, uint32_t request, void *argument) {
    pthread_mutex_lock(&pio.lock);
    int result = answer_call(fd, request, argument);
    pthread_mutex_unlock(&pio.lock);
    return result < 0 ? fail(-result) : result;
}

// Closing stops the machines where they are, even inside a pulse, and leaves the pins alone.
static int rig_close(int fd) {
    struct client *client = client_of(fd);
    if (client && pio.process == getpid()) {
        pthread_mutex_lock(&pio.lock);
        poke(CTRL, 0, client->machines);
        for (int sm = 0; sm < MACHINES; sm++) {
            if (pio.channels[sm][0].owner == client) poke(ABORT_DMA, 0, 1 << sm), pio.channels[sm][0].owner = NULL;
            if (pio.channels[sm][1].owner == client) pio.channels[sm][1].owner = NULL;
        }
        *client = (struct client){ 0 };
        pthread_mutex_unlock(&pio.lock);
    }
    return syscall(SYS_close, fd);
}

int close(int fd) __attribute__((alias("rig_close")));
