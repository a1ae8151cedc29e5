using System.Text.Json.Nodes;
using PixelBridge.Service.Config;
using PixelBridge.Service.Config.Forms;
using PixelBridge.Service.Config.Reading;

namespace PixelBridge.Service.Tests;

/// <summary>The codes, suggestions and defaults that errors and forms are made from.</summary>
public sealed class ProblemTests
{
    private const string Output = "'device': 'virtual', 'chip': 'ws2811', 'universe': 1";

    [Theory]
    [InlineData("{ oops", "not-json")]
    [InlineData("", "not-json")]
    [InlineData($"{{ 'outputs': [{{ {Output}, 'pixles': 1 }}] }}", "unknown-key")]
    [InlineData($"{{ 'outputs': [{{ {Output}, 'pixels': 1, 'PIXELS': 1 }}] }}", "repeated-key")]
    [InlineData($"{{ 'outputs': [{{ {Output}, 'pixels': 0 }}] }}", "bad-value")]
    public void An_error_has_a_code(string config, string code)
    {
        var error = OnlyErrorOf(config);
        Assert.Equal((code, null), (error.Code, error.MissingKey));
    }

    [Fact]
    public void A_missing_key_is_named_apart_from_the_message()
    {
        var error = OnlyErrorOf($"{{ 'outputs': [{{ {Output} }}] }}");
        Assert.Equal(("missing-key", "outputs[0]", "pixels"), (error.Code, error.Path, error.MissingKey));
    }

    [Theory]
    [InlineData("schedule")]
    [InlineData("scenes")]
    [InlineData("location")]
    [InlineData("sound")]
    [InlineData("control")]
    [InlineData("mqtt")]
    [InlineData("dmx")]
    [InlineData("note")]
    [InlineData("")]
    public void A_key_that_is_like_no_other_gets_the_list_of_keys_and_no_suggestion(string key)
    {
        var error = OnlyErrorOf($"{{ '{key}': 1, 'outputs': [{{ {Output}, 'pixels': 1 }}] }}");
        Assert.StartsWith($"Unknown key \"{key}\". The keys here are version, name, ", error.Message);
    }

    [Theory]
    [InlineData("colourOrder", "colorOrder")]
    [InlineData("color_order", "colorOrder")]
    [InlineData("brigtnes", "brightness")]
    [InlineData("max-milli-amps", "maxMilliamps")]
    [InlineData("chanelsPerUnivers", "channelsPerUniverse")]
    public void A_misspelt_key_gets_a_suggestion(string typed, string meant) =>
        Assert.Equal(meant, Spelling.Suggest(typed, OutputKeys.Output.KeyNames));

    [Fact]
    public void Every_key_is_suggested_when_a_letter_of_it_is_dropped_doubled_or_swapped()
    {
        SectionKey[] sections = [TopKeys.Root, TopKeys.ArtNet, TopKeys.Sacn, TopKeys.Web, ShowKeys.Shows, OutputKeys.Output];
        foreach (var section in sections)
        {
            foreach (var name in section.KeyNames)
            {
                for (var index = 0; index < name.Length - 1; index++)
                {
                    var dropped = name.Remove(index, 1);
                    string[] typos = [dropped, name.Insert(index, $"{name[index]}"), dropped.Insert(index + 1, $"{name[index]}")];
                    Assert.All(typos, typo => Assert.Equal(name, Spelling.Suggest(typo, section.KeyNames)));
                }
            }
        }
    }

    [Fact]
    public void A_form_gets_the_default_apart_from_the_help_and_the_schema_gets_both_together()
    {
        var field = FormKeys.Describe(OutputKeys.Brightness);
        Assert.Equal(("In percent.", "100"), ((string?)field["help"], (string?)field["default"]));
        Assert.Equal("In percent. Default: 100.", (string?)OutputKeys.Output.Schema()["properties"]!["brightness"]!["description"]);
        AssertNoDefaultInHelp(FormKeys.Describe(TopKeys.Root));

        static void AssertNoDefaultInHelp(JsonNode key)
        {
            Assert.DoesNotContain("Default:", (string)key["help"]!);
            Assert.False((bool)key["required"]! && (string)key["default"]! != "", $"{key["name"]} is required, but has a default.");
            JsonNode?[] inner = [key["item"], .. key["keys"]?.AsArray() ?? []];
            Assert.All(inner.OfType<JsonNode>(), AssertNoDefaultInHelp);
        }
    }

    private static Problem OnlyErrorOf(string config) => Assert.Single(Load(config.Replace('\'', '"')).Errors);
}
