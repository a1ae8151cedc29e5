using System.Text;
using PixelBridge.Service.Config.Editing;
using PixelBridge.Service.Config.Reading;

namespace PixelBridge.Service.Tests;

/// <summary>A patched file looks as if a careful hand had edited it. Here ' stands for " and | for a line end.</summary>
public sealed class PatchTextTests
{
    public static byte[] Patched(byte[] file, string patch) => JsonPatch.Apply(file, JsonPatchOperation.ReadAll(patch, new Problems())!);

    [Theory]
    [InlineData("{ 'A' :1.50 /* x */, 'b': 2 }", "'replace', 'path': '/a', 'value': 'ü\\n'", "{ 'A' :'ü\\u000A' /* x */, 'b': 2 }")]
    [InlineData("{ 'a': 1 }", "'add', 'path': '/b~1~0', 'value': [1,2]", "{ 'a': 1, 'b/~': [1, 2] }")]
    [InlineData("{|\t'a': 1 // x|}", "'add', 'path': '/b', 'value': {'c':1}", "{|\t'a': 1, // x|\t'b': { 'c': 1 }|}")]
    [InlineData("{|  'a': 1,||  // 'b': 1,|}", "'add', 'path': '/c', 'value': 2", "{|  'a': 1,|  'c': 2,||  // 'b': 1,|}")]
    [InlineData("{|\t'a': [],|}", "'add', 'path': '/a/-', 'value': {'b':1}", "{|\t'a': [|\t\t{ 'b': 1 },|\t],|}")]
    [InlineData("{ 'a': {} }", "'add', 'path': '/a/b', 'value': 1", "{ 'a': { 'b': 1 } }")]
    [InlineData("[|  {|    'a': 1|  }|]", "'add', 'path': '/-', 'value': {'a':2}", "[|  {|    'a': 1|  },|  {|    'a': 2|  }|]")]
    [InlineData("[|  { 'a': 1.0 /* x */ }|]", "'copy', 'from': '/0', 'path': '/-'", "[|  { 'a': 1.0 /* x */ },|  { 'a': 1.0 }|]")]
    [InlineData("[1, 2]", "'add', 'path': '/0', 'value': 0", "[0, 1, 2]")]
    [InlineData("[1, 2]", "'remove', 'path': '/0'", "[2]")]
    [InlineData("{ 'a': 1, 'b': 2 }", "'remove', 'path': '/b'", "{ 'a': 1 }")]
    [InlineData("{|  'a': 1,|  'b': 2|}", "'remove', 'path': '/b'", "{|  'a': 1|}")]
    [InlineData("{|  // x|  'a': [1 /* y */], // z|  'b': 2|}", "'remove', 'path': '/a'", "{|  // x|  /* y */|  // z|  'b': 2|}")]
    [InlineData("[|  // x|  1, // y|  2|]", "'move', 'from': '/0', 'path': '/1'", "[|  2,|  // x|  1 // y|]")]
    [InlineData(
        "{|  'a': [|    1|  ],|  'b': {|    'c': 2|  }|}",
        "'move', 'from': '/a', 'path': '/b/a'",
        "{|  'b': {|    'c': 2,|    'a': [|      1|    ]|  }|}"
    )]
    [InlineData("{ 'A': 1 /* x */, 'b': 2 }", "'replace', 'path': '', 'value': {'c':4,'a':3}", "{ 'A': 3 /* x */, 'c': 4 }")]
    [InlineData("{ 'A': 1.0, 'b': '\\u0061' }", "'test', 'path': '', 'value': {'b':'a','a':1}", "{ 'A': 1.0, 'b': '\\u0061' }")]
    public void An_edit_follows_the_habits_of_the_file(string before, string operation, string after)
    {
        foreach (var lineEnd in before.Contains('|') ? new[] { "\n", "\r\n", "\r" } : ["\n"])
        {
            Assert.Equal(
                Text(after),
                Encoding.UTF8.GetString(Patched(Encoding.UTF8.GetBytes(Text(before)), Text($"[{{'op': {operation}}}]")))
            );

            string Text(string text) => text.Replace('\'', '"').Replace("|", lineEnd);
        }
    }

    [Fact]
    public void Adding_an_output_and_removing_it_gives_back_each_example() =>
        Assert.All(
            Directory
                .GetFiles(Repository.PathOf("examples"))
                .Append(Repository.PathOf("deploy/pixelbridge.json"))
                .Select(File.ReadAllBytes),
            file =>
                Assert.Equal(
                    file,
                    Patched(
                        file,
                        """[{"op": "copy", "from": "/outputs/0", "path": "/outputs/1"}, {"op": "remove", "path": "/outputs/1"}]"""
                    )
                )
        );

    [Fact]
    public void Bytes_that_the_encoding_cannot_read_stay_as_they_are()
    {
        const string Patch = """[{"op": "replace", "path": "/0", "value": 2}]""";
        Assert.Equal(Utf8("2"), Patched(Utf8("1"), Patch));
        Assert.Equal(Utf16("2"), Patched(Utf16("1"), Patch));

        static byte[] Utf8(string value) => [.. "\uFEFF// ü😀"u8, 0xFC, 0xF0, 0x9F, .. Encoding.UTF8.GetBytes($"\n[{value}]")];
        static byte[] Utf16(string value) =>
            [.. Encoding.Unicode.GetBytes("// 😀"), 0x3D, 0xD8, .. Encoding.Unicode.GetBytes($"\n[{value}]")];
    }

    [Theory]
    [InlineData("""{"op": "copy", "from": "/a", "path": "/a/-"}""", "limit of 2 MB")]
    [InlineData("""{"op": "copy", "from": "/b", "path": "/b/b"}""", "nested deeper")]
    public void A_short_patch_cannot_grow_the_file_without_end(string operation, string why) =>
        Assert.Contains(
            why,
            Assert
                .Throws<JsonPatchException>(() =>
                    Patched(
                        Encoding.UTF8.GetBytes($$"""{"b": {}, "a": ["{{new string('x', 50_000)}}"]}"""),
                        $"[{string.Join(',', Enumerable.Repeat(operation, 100))}]"
                    )
                )
                .Message
        );
}
