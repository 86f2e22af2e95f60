#include "core/threads.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/memory.h"

/* Enough for the kernels' fixed arrays, and small enough to start under `ulimit -v`. */
enum { STACK_BYTES = 1 << 20 };

static size_t core_count(void)
{
#ifdef CPU_COUNT
    cpu_set_t set;
    if (sched_getaffinity(0, sizeof set, &set) == 0)
        return (size_t)CPU_COUNT(&set);
#endif
    long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? (size_t)online : 1;
}

size_t spl_thread_count(void)
{
    const char *setting = getenv("SPLINEUTILS_THREADS");
    long asked = setting ? strtol(setting, NULL, 10) : 0;
    return spl_min(asked > 0 ? (size_t)asked : core_count(), SPL_MAX_THREADS);
}

struct pipeline;

struct worker {
    struct pipeline *pipeline;
    size_t number;
    pthread_t thread;
};

struct pipeline {
    const spl_stages *stages;
    void *context;
    size_t pieces; /* how many there are, or SIZE_MAX if that shows only at the end */

    pthread_mutex_t taking; /* guards the next three */
    size_t taken;
    size_t started;
    struct worker workers[SPL_MAX_THREADS];
    atomic_bool closed; /* nothing more is to be taken */

    pthread_mutex_t finishing; /* guards the rest */
    pthread_cond_t turn_passed;
    size_t turn;
    size_t failed; /* the earliest piece that has, or SIZE_MAX */
    spl_status status;
    spl_error *error;
};

static void *serve(void *argument);

static void start_workers(struct pipeline *pipeline)
{
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    size_t wanted = spl_min(spl_thread_count(), pipeline->pieces);
    for (; pipeline->started < wanted; pipeline->started++) {
        struct worker *worker = &pipeline->workers[pipeline->started];
        *worker = (struct worker){.pipeline = pipeline, .number = pipeline->started};
        if (pthread_create(&worker->thread, &attributes, serve, worker) != 0)
            break;
    }
    pthread_attr_destroy(&attributes);
}

/* Returns false if there is no piece. One that could not be set up still waits for its turn. */
static bool take_piece(struct worker *worker, size_t *piece, spl_status *status, spl_error *error)
{
    struct pipeline *pipeline = worker->pipeline;
    pthread_mutex_lock(&pipeline->taking);
    bool done = pipeline->closed;
    if (!done)
        *status = pipeline->stages->take(pipeline->context, worker->number, &done, error);
    if (done || *status != SPL_OK)
        pipeline->closed = true;
    bool found = !done || *status != SPL_OK;
    if (found)
        *piece = pipeline->taken++;
    if (!pipeline->closed && pipeline->taken == (pipeline->pieces == SIZE_MAX ? 2 : 1))
        start_workers(pipeline);
    pthread_mutex_unlock(&pipeline->taking);
    return found;
}

static void finish_piece(struct worker *worker, size_t piece, spl_status status, spl_error *error)
{
    struct pipeline *pipeline = worker->pipeline;
    pthread_mutex_lock(&pipeline->finishing);
    while (pipeline->stages->finish && pipeline->turn != piece)
        pthread_cond_wait(&pipeline->turn_passed, &pipeline->finishing);
    if (piece < pipeline->failed) {
        if (status == SPL_OK && pipeline->stages->finish)
            status = pipeline->stages->finish(pipeline->context, worker->number, error);
        if (status != SPL_OK) {
            pipeline->closed = true;
            pipeline->failed = piece;
            pipeline->status = status;
            if (pipeline->error)
                *pipeline->error = *error;
        }
    }
    pipeline->turn++;
    pthread_cond_broadcast(&pipeline->turn_passed);
    pthread_mutex_unlock(&pipeline->finishing);
}

static void *serve(void *argument)
{
    struct worker *worker = argument;
    const struct pipeline *pipeline = worker->pipeline;
    spl_error error = {0};
    for (;;) {
        size_t piece = 0;
        spl_status status = SPL_OK;
        if (!take_piece(worker, &piece, &status, &error))
            return NULL;
        if (status == SPL_OK)
            status = pipeline->stages->work(pipeline->context, worker->number, &error);
        finish_piece(worker, piece, status, &error);
    }
}

static spl_status run_pipeline(const spl_stages *stages, void *context, size_t pieces,
                               spl_error *error)
{
    struct pipeline pipeline = {
        .stages = stages,
        .context = context,
        .pieces = pieces,
        .taking = PTHREAD_MUTEX_INITIALIZER,
        .started = 1,
        .finishing = PTHREAD_MUTEX_INITIALIZER,
        .turn_passed = PTHREAD_COND_INITIALIZER,
        .failed = SIZE_MAX,
        .error = error,
    };
    pipeline.workers[0].pipeline = &pipeline;
    serve(&pipeline.workers[0]);
    for (size_t i = 1; i < pipeline.started; i++)
        pthread_join(pipeline.workers[i].thread, NULL);
    pthread_cond_destroy(&pipeline.turn_passed);
    pthread_mutex_destroy(&pipeline.finishing);
    pthread_mutex_destroy(&pipeline.taking);
    return pipeline.status;
}

spl_status spl_pipeline(const spl_stages *stages, void *context, spl_error *error)
{
    return run_pipeline(stages, context, SIZE_MAX, error);
}

struct loop {
    spl_task *task, *finish;
    void *context;
    size_t total, grain, next;
    size_t first[SPL_MAX_THREADS];
};

static spl_status take_items(void *context, size_t worker, bool *done, spl_error *error)
{
    (void)error;
    struct loop *loop = context;
    *done = loop->next == loop->total;
    loop->first[worker] = loop->next;
    loop->next += spl_min(loop->grain, loop->total - loop->next);
    return SPL_OK;
}

static spl_status call(const struct loop *loop, spl_task *task, size_t worker, spl_error *error)
{
    size_t first = loop->first[worker];
    return task(loop->context, worker, first, spl_min(loop->grain, loop->total - first), error);
}

static spl_status run_items(void *context, size_t worker, spl_error *error)
{
    const struct loop *loop = context;
    return call(loop, loop->task, worker, error);
}

static spl_status finish_items(void *context, size_t worker, spl_error *error)
{
    const struct loop *loop = context;
    return call(loop, loop->finish, worker, error);
}

spl_status spl_parallel_in_order(size_t total, size_t grain, spl_task *task, spl_task *finish,
                                 void *context, spl_error *error)
{
    const spl_stages stages = {take_items, run_items, finish ? finish_items : NULL};
    struct loop loop = {
        .task = task, .finish = finish, .context = context, .total = total, .grain = grain};
    return run_pipeline(&stages, &loop, total / grain + (total % grain > 0), error);
}

spl_status spl_parallel(size_t total, size_t grain, spl_task *task, void *context, spl_error *error)
{
    if (total <= grain)
        return total > 0 ? task(context, 0, 0, total, error) : SPL_OK;
    return spl_parallel_in_order(total, grain, task, NULL, context, error);
}
