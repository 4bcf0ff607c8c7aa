using System.Text.Json.Nodes;
using StreamEvt.Hosting;
using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

public sealed class ChatTests
{
    private const string Opening = "Alert: pump read 12.5 at 2025-01-01 00:01:00 UTC, above its limit of 10.";

    [Fact]
    public async Task Slack_gets_one_sentence_as_plain_text()
    {
        var posts = await PostsAsync("slack", "pump");
        var expected = $$$"""
            {"text": "{{{Opening}}}", "mrkdwn": false, "unfurl_links": false, "unfurl_media": false,
             "blocks": [{"type": "section", "text": {"type": "plain_text", "text": "{{{Opening}}}", "emoji": false}}]}
            """;
        Assert.Equal(JsonNode.Parse(expected)?.ToJsonString(), posts[0].ToJsonString());
        Assert.Equal(
            "Closed: pump was back to normal at 2025-01-01 00:06:00 UTC, after 1 reading with a peak of 12.5.",
            $"{posts[1]["text"]}"
        );
    }

    [Fact]
    public async Task Teams_gets_it_in_an_adaptive_card()
    {
        var expected = $$$"""
            {"type": "message", "attachments": [{"contentType": "application/vnd.microsoft.card.adaptive", "contentUrl": null,
              "content": {"$schema": "http://adaptivecards.io/schemas/adaptive-card.json", "type": "AdaptiveCard", "version": "1.2",
                "body": [{"type": "RichTextBlock", "inlines": [{"type": "TextRun", "text": "{{{Opening}}}"}]}]}}]}
            """;
        Assert.Equal(JsonNode.Parse(expected)?.ToJsonString(), (await PostsAsync("teams", "pump"))[0].ToJsonString());
    }

    [Theory]
    [InlineData("slack")]
    [InlineData("teams")]
    public async Task A_key_brings_in_no_markup_and_no_mention(string format)
    {
        string[] markup = ["<!channel>", "<at>", "@here", "http://", "{{DATE", "\u202E"];
        var post = (await PostsAsync(format, string.Join(' ', markup) + new string('&', 150)))[0];
        var text = $"{post["text"] ?? post["attachments"]?[0]?["content"]?["body"]?[0]?["inlines"]?[0]?["text"]}";
        Assert.Contains("channel", text, StringComparison.Ordinal);
        Assert.All(markup, part => Assert.DoesNotContain(part, text, StringComparison.Ordinal));
        Assert.Contains("… read 12.5", text, StringComparison.Ordinal);
    }

    [Fact]
    public void A_site_s_sentence_names_its_members_and_says_how_rare_the_rise_is()
    {
        var alert = new Alert
        {
            Key = "pad",
            Id = "1",
            Index = 7,
            Event = AlertEvent.Escalate,
            Tail = Tail.Upper,
            Value = 2650,
            Risk = 0.001,
            Level = 2310,
            Probability = 1e-5,
            Rise = 640,
            Rarity = new(2) { Recurrence = TimeSpan.FromDays(90) },
            Members = [.. "north east south west".Split(' ').Select(key => new SiteMember(key, 0, null))],
        };
        Assert.Equal(
            "Worse: site pad (north, east, south and 1 more) read 2650 at reading 7, above its alert level of 2310 "
                + "(a rise of 640, seen about once in 90 days).",
            Sentences.Of(alert)
        );
    }

    [Fact]
    public async Task A_stored_backlog_is_sent_in_the_format_of_the_next_run()
    {
        using var workspace = new Workspace();
        await using var receiver = await Receiver.StartAsync(404);
        string[] watch = ["watch", "--limit", "10", "--webhook", receiver.Url, "--backlog", workspace.Folder];
        (await PipeAsync("value\n1\n12\n", watch)).Failed(0, "for the next run");
        receiver.Status = 200;
        (await RunAsync([.. watch, "--webhook-format", "slack"])).Succeeded();
        Assert.Equal(
            ["Alert", "Closed"],
            receiver.Taken.Select(post => $"{JsonNode.Parse(post.Body)?["text"]}".Split(':')[0])
        );
    }

    private static async Task<JsonNode[]> PostsAsync(string format, string key)
    {
        await using var receiver = await Receiver.StartAsync();
        var rows = Enumerable
            .Range(0, 8)
            .Select(minute => $"2025-01-01T00:0{minute}:00Z,{key},{(minute == 1 ? 12.5 : 1)}\n");
        string[] watch =
        [
            "watch",
            "--key",
            "key",
            "--preset",
            "raw",
            "--limit",
            "10",
            "--webhook",
            receiver.Url,
            "--webhook-format",
            format,
        ];
        (await PipeAsync("time,key,value\n" + string.Concat(rows), watch)).Succeeded();
        return [.. receiver.Taken.Select(post => JsonNode.Parse(post.Body)).OfType<JsonNode>()];
    }
}
