/* A pipeline of three stages. Any thread runs any stage, but the thread that last ran `finish` runs
 * it again if it can, so that what it builds up stays in one core's cache. There are a few more
 * workers (sets of buffers) than threads, so that the other threads can go on meanwhile. */
#include "base/threads.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/system.h"

enum { SPARE_WORKERS = 2 };

struct worker {
    enum { IDLE, BUSY, READY } state;
    size_t piece;
    spl_status status;
    spl_error error;
};

struct pipeline {
    const spl_stages *stages;
    void *context;
    size_t pieces;       /* how many there are, or SIZE_MAX if that shows only at the end */
    size_t thread_count; /* besides the caller's, which starts the others */
    pthread_t threads[SPL_MAX_THREADS];

    pthread_mutex_t lock; /* guards the rest, and is not held during a stage */
    pthread_cond_t changed;
    size_t worker_count;
    struct worker *workers; /* SPL_MAX_THREADS, of which those past the count are not set */
    size_t taken, retired;
    bool taking, closed; /* closed: nothing more is to be taken */
    pthread_t finisher;
    size_t failed; /* the earliest piece that has failed, or SIZE_MAX */
    spl_status status;
    spl_error *error;
};

size_t spl_thread_count(void)
{
    const char *setting = getenv("SPLINEUTILS_THREADS");
    long asked = setting ? strtol(setting, NULL, 10) : 0;
    return spl_min(asked > 0 ? (size_t)asked : spl_usable_cores(), SPL_MAX_THREADS);
}

static size_t number_of(const struct pipeline *pipeline, const struct worker *worker)
{
    return (size_t)(worker - pipeline->workers);
}

static void unlock_and_wake(struct pipeline *pipeline)
{
    pthread_mutex_unlock(&pipeline->lock);
    pthread_cond_broadcast(&pipeline->changed);
}

static struct worker *next_to_take(struct pipeline *pipeline)
{
    for (size_t i = 0; i < pipeline->worker_count && !pipeline->taking && !pipeline->closed; i++)
        if (pipeline->workers[i].state == IDLE)
            return &pipeline->workers[i];
    return NULL;
}

static struct worker *next_to_finish(struct pipeline *pipeline)
{
    for (size_t i = 0; i < pipeline->worker_count; i++)
        if (pipeline->workers[i].state == READY && pipeline->workers[i].piece == pipeline->retired)
            return &pipeline->workers[i];
    return NULL;
}

static void retire(struct pipeline *pipeline, struct worker *worker)
{
    if (worker->status != SPL_OK && worker->piece < pipeline->failed) {
        pipeline->closed = true;
        pipeline->failed = worker->piece;
        pipeline->status = worker->status;
        if (pipeline->error)
            *pipeline->error = worker->error;
    }
    worker->state = IDLE;
    pipeline->retired++;
}

/* Clearing all workers beforehand would cost a small job more than its work. */
static void ready_worker(struct worker *worker)
{
    *worker = (struct worker){.state = IDLE};
}

static void *serve(void *context);

static void start_threads(struct pipeline *pipeline)
{
    size_t threads = spl_min(spl_thread_count(), pipeline->pieces);
    size_t spare = threads > 1 && pipeline->stages->finish ? SPARE_WORKERS : 0;
    while (pipeline->worker_count < spl_min(threads + spare, SPL_MAX_THREADS))
        ready_worker(&pipeline->workers[pipeline->worker_count++]);
    pipeline->thread_count = spl_start_threads(pipeline->threads, threads - 1, serve, pipeline);
}

/* Returns false if there is no piece. One that could not be set up still waits for its turn. */
static bool take_piece(struct pipeline *pipeline, struct worker *worker)
{
    bool done = false;
    pipeline->taking = true;
    unlock_and_wake(pipeline);
    worker->status = pipeline->stages->take(pipeline->context, number_of(pipeline, worker), &done,
                                            &worker->error);
    pthread_mutex_lock(&pipeline->lock);
    pipeline->taking = false;
    pipeline->closed |= done || worker->status != SPL_OK;
    if (done && worker->status == SPL_OK)
        return false;
    worker->state = BUSY;
    worker->piece = pipeline->taken++;
    if (!pipeline->closed && pipeline->taken == (pipeline->pieces == SIZE_MAX ? 2 : 1))
        start_threads(pipeline);
    return true;
}

static void work_on_piece(struct pipeline *pipeline, struct worker *worker)
{
    unlock_and_wake(pipeline);
    if (worker->status == SPL_OK)
        worker->status =
            pipeline->stages->work(pipeline->context, number_of(pipeline, worker), &worker->error);
    pthread_mutex_lock(&pipeline->lock);
    worker->state = READY;
    if (!pipeline->stages->finish)
        retire(pipeline, worker);
}

static void finish_piece(struct pipeline *pipeline, struct worker *worker)
{
    worker->state = BUSY;
    pipeline->finisher = pthread_self();
    if (worker->status == SPL_OK && pipeline->status == SPL_OK) {
        unlock_and_wake(pipeline);
        worker->status = pipeline->stages->finish(pipeline->context, number_of(pipeline, worker),
                                                  &worker->error);
        pthread_mutex_lock(&pipeline->lock);
    }
    retire(pipeline, worker);
}

static void *serve(void *context)
{
    struct pipeline *pipeline = context;
    pthread_mutex_lock(&pipeline->lock);
    while (!pipeline->closed || pipeline->taking || pipeline->retired < pipeline->taken) {
        struct worker *ready = next_to_finish(pipeline), *idle = next_to_take(pipeline);
        if (ready &&
            (!idle || ready->status != SPL_OK || pthread_equal(pipeline->finisher, pthread_self())))
            finish_piece(pipeline, ready);
        else if (!idle)
            pthread_cond_wait(&pipeline->changed, &pipeline->lock);
        else if (take_piece(pipeline, idle))
            work_on_piece(pipeline, idle);
    }
    unlock_and_wake(pipeline);
    return NULL;
}

static spl_status run_pipeline(const spl_stages *stages, void *context, size_t pieces,
                               spl_error *error)
{
    struct worker workers[SPL_MAX_THREADS];
    ready_worker(workers);
    struct pipeline pipeline = {
        .stages = stages,
        .context = context,
        .pieces = pieces,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .changed = PTHREAD_COND_INITIALIZER,
        .worker_count = 1,
        .workers = workers,
        .finisher = pthread_self(),
        .failed = SIZE_MAX,
        .error = error,
    };
    serve(&pipeline);
    for (size_t i = 0; i < pipeline.thread_count; i++)
        pthread_join(pipeline.threads[i], NULL);
    pthread_cond_destroy(&pipeline.changed);
    pthread_mutex_destroy(&pipeline.lock);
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
