using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Diagnostics.Doctor;

namespace PixelBridge.Service.Tests;

/// <summary>One problem is listed once, however many checks come upon it.</summary>
public sealed class RepeatedFindingTests
{
    private static readonly Finding Predicted = new(Severity.Warning, "shows", "There is no show.") { Place = new Place(3, "shows") };

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [InlineData(9)]
    public void What_the_service_has_seen_joins_the_prediction_whatever_line_it_names(int line)
    {
        var observed = Predicted with { Place = line == 0 ? null : new Place(line, "shows"), Observed = true };
        Assert.Equal(Predicted with { Observed = true }, Assert.Single(FindingList.Merge([Predicted], [observed, observed])));
    }

    [Fact]
    public void A_problem_that_is_in_both_lists_keeps_the_worse_level()
    {
        var fault = Predicted with { Level = Severity.Fault };
        Assert.Equal(Severity.Fault, Assert.Single(FindingList.Merge([Predicted], [fault])).Level);
        Assert.Equal(Severity.Fault, Assert.Single(FindingList.Merge([fault], [Predicted])).Level);
    }

    [Fact]
    public void The_same_words_about_different_outputs_are_two_problems()
    {
        var onArch = Predicted with { Outputs = ["arch"] };
        var onWall = Predicted with { Outputs = ["wall"] };
        Assert.Equal(["arch", "wall"], FindingList.Merge([onArch], [onWall, onArch]).Select(finding => finding.Outputs.Single()));
    }

    [Fact]
    public void A_boot_line_or_an_idle_show_that_is_written_twice_gives_each_finding_once()
    {
        const string Line = "dtoverlay=w1-gpio,gpiopin=10\n";
        using var card = new Card(4, "dtparam=spi=on\n" + Line + Line);
        var output = "'device': '/dev/spidev0.0', 'pixels': 1";
        var plan = PlanOf(ConfigOf("'shows': { 'idle': ['gone.fseq', 'gone.fseq'] }", output));
        Directory.CreateDirectory(card.Root["shows"]);

        var findings = SystemCheck.Of(plan, card.Files.ReadBoard(), card.Files, ShowCheck.ForCommand(card.Root["shows"]));

        Assert.Single(findings, finding => finding.Topic == "pins");
        Assert.Distinct(findings.Select(finding => finding.Message));
        Assert.Single(card.Setup().Split('\n'), line => line.Contains("both need GPIO 10"));
    }
}
