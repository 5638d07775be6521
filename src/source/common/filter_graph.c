#include "source/common/filter_graph.h"

#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>
#include <libavutil/avstring.h>
#include <libavutil/cpu.h>

#include "source/common/ffmpeg.h"

#define FIELD_FILTERS                                                                              \
    "bwdif,detelecine,estdif,field,fieldhint,fieldmatch,fieldorder,idet,il,interlace,kerndeint,"   \
    "mcdeint,nnedi,phase,pullup,repeatfields,separatefields,setfield,telecine,tinterlace,w3fdif,"  \
    "yadif"

static bool is_one_video_pad(const AVFilterInOut *end, bool input)
{
    if (!end || end->next)
        return false;
    const AVFilterPad *pads = input ? end->filter_ctx->input_pads : end->filter_ctx->output_pads;
    return avfilter_pad_get_type(pads, end->pad_idx) == AVMEDIA_TYPE_VIDEO;
}

/* An output that is not linked yet. */
struct loose_end {
    AVFilterContext *filter;
    unsigned pad;
};

/* Parses the text and links it after `end`, if that has a filter. `end` becomes its output. */
static int append(struct graph *graph, const char *text, struct loose_end *end)
{
    AVFilterInOut *first = NULL, *last = NULL;
    int code = avfilter_graph_parse2(graph->filters, text, &first, &last);
    if (code >= 0 && !(is_one_video_pad(first, true) && is_one_video_pad(last, false))) {
        av_log(NULL, AV_LOG_ERROR, "the graph needs exactly one video input and one video output");
        code = AVERROR(EINVAL);
    }
    if (code >= 0 && end->filter)
        code = avfilter_link(end->filter, end->pad, first->filter_ctx, (unsigned)first->pad_idx);
    if (code >= 0)
        *end = (struct loose_end){last->filter_ctx, (unsigned)last->pad_idx};
    avfilter_inout_free(&first);
    avfilter_inout_free(&last);
    return code;
}

static bool allocate(struct graph *graph)
{
    ffmpeg_forget();
    *graph = (struct graph){.filters = avfilter_graph_alloc()};
    if (graph->filters)
        graph->filters->nb_threads = FFMIN(av_cpu_count(), 2);
    return graph->filters;
}

bool graph_check_text(const char *text, bool *handles_fields, struct error *error)
{
    struct graph graph;
    if (!allocate(&graph))
        return fail_memory(error);
    int code = append(&graph, text, &(struct loose_end){0});
    if (code < 0)
        error_set(error, FAILURE_USAGE, "--filter %s: %s; see 'ffmpeg -filters'", text,
                  ffmpeg_reason(code));
    *handles_fields = false;
    for (unsigned i = 0; code >= 0 && i < graph.filters->nb_filters; i++)
        *handles_fields |= av_match_name(graph.filters->filters[i]->filter->name, FIELD_FILTERS);
    graph_close(&graph);
    return code >= 0;
}

static int add_ends(struct graph *graph, const AVFrame *model, AVRational rate)
{
    char text[256] = "";
    av_strlcatf(text, sizeof text, "video_size=%dx%d:pix_fmt=%d:time_base=1/%d:pixel_aspect=%d/%d",
                model->width, model->height, model->format, GRAPH_TIME_BASE.den,
                model->sample_aspect_ratio.num, FFMAX(model->sample_aspect_ratio.den, 1));
    if (ratio_is_known(rate))
        av_strlcatf(text, sizeof text, ":frame_rate=%d/%d", rate.num, rate.den);
#if LIBAVFILTER_VERSION_MAJOR >= 10
    av_strlcatf(text, sizeof text, ":colorspace=%d:range=%d", model->colorspace,
                model->color_range);
#endif
    int code = avfilter_graph_create_filter(&graph->in, avfilter_get_by_name("buffer"), "in", text,
                                            NULL, graph->filters);
    if (code < 0)
        return code;
    return avfilter_graph_create_filter(&graph->out, avfilter_get_by_name("buffersink"), "out",
                                        NULL, NULL, graph->filters);
}

int graph_open(struct graph *graph, const char *ours, const char *users, const AVFrame *model,
               AVRational rate)
{
    int code = allocate(graph) ? add_ends(graph, model, rate) : AVERROR(ENOMEM);
    struct loose_end end = {graph->in, 0};
    if (code >= 0)
        code = append(graph, ours, &end);
    if (code >= 0 && users)
        code = append(graph, users, &end);
    if (code >= 0)
        code = avfilter_link(end.filter, end.pad, graph->out, 0);
    if (code >= 0)
        code = avfilter_graph_config(graph->filters, NULL);
    if (code < 0)
        graph_close(graph);
    return code;
}

void graph_close(struct graph *graph)
{
    avfilter_graph_free(&graph->filters);
    *graph = (struct graph){0};
}

int graph_apply(struct graph *graph, AVFrame *frame)
{
    int code = av_buffersrc_add_frame(graph->in, frame);
    return code < 0 ? code : av_buffersink_get_frame(graph->out, frame);
}
