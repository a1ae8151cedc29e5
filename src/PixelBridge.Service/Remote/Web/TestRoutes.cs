using PixelBridge.Output.Rendering;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Platform.Logging;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Runtime;
using PixelBridge.Service.Runtime.Devices;

namespace PixelBridge.Service.Remote.Web;

/// <summary>Starts and ends test patterns, on one output or on all, and the blackout.</summary>
internal sealed class TestRoutes(WebContext context)
{
    private Bridge Bridge => context.Bridge;

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapPut("/api/outputs/{name}/test", http => WithOutput(http, StartAsync));
        routes.MapDelete("/api/outputs/{name}/test", http => WithOutput(http, End));
        routes.MapPut("/api/test", http => StartAsync(http, Bridge.Outputs));
        routes.MapDelete("/api/test", http => End(http, Bridge.Outputs));
        routes.MapPut("/api/blackout", http => Blackout(http, on: true));
        routes.MapDelete("/api/blackout", http => Blackout(http, on: false));
    }

    private Task WithOutput(HttpContext http, Func<HttpContext, LiveOutput[], Task> use)
    {
        var (name, outputs) = (http.Part("name"), Bridge.Outputs);
        return Array.Find(outputs, output => output.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) is { } target
            ? use(http, [target])
            : http.Refuse(404, $"There is no output {Words.Quote(name)}, only {Words.List(outputs.Select(output => output.Name))}.");
    }

    private async Task StartAsync(HttpContext http, LiveOutput[] targets)
    {
        var now = Bridge.Clock.Now;
        if (await TestRequest.ReadAsync(http, targets.Select(target => target.Plan), now) is not { } test)
        {
            return;
        }

        var names = Array.ConvertAll(Bridge.Outputs, output => output.Name);
        var tests = targets.ToDictionary(
            target => target.Name,
            TestPattern? (target) => test.Kind == PatternKind.Identify ? test with { Number = Array.IndexOf(names, target.Name) + 1 } : test
        );
        if (Obstacle(tests) is { } obstacle)
        {
            await http.Refuse(409, $"That pixel is out of reach. {obstacle}");
            return;
        }

        // Someone counting a string sends a request for each pixel; that is one test.
        var pattern = Words.Kebab(test.Kind);
        foreach (var target in targets.Where(target => target.Engine.TestAt(now)?.Kind != test.Kind))
        {
            context.Logger.Testing(target.Name, pattern, (test.Until - now).TotalSeconds);
        }

        Bridge.Test(tests);
        await http.Done();
    }

    /// <summary>A frame that has grown too long for its device would light nothing, and that would be taken for the string's end.</summary>
    private string? Obstacle(Dictionary<string, TestPattern?> tests)
    {
        var (plan, refusal) = (Bridge.Plan, (string?)null);
        var grown = context.Config.Loader.ExtendForTests(plan, output => tests.GetValueOrDefault(output.Name)?.HighestPixel ?? 0, why => refusal = why);
        if (ReferenceEquals(grown, plan))
        {
            return refusal;
        }

        var known = context.Verdict.Examined.Where(IsFault).Select(finding => finding.Topic).ToArray();
        return context.Verdict.Examine(grown).FirstOrDefault(finding => IsFault(finding) && !known.Contains(finding.Topic)) is { } fault
            ? $"{(fault.Figures.Length > 0 ? fault.Figures : fault.Message)} If the string is longer, raise its \"pixels\": Doctor then says what the box needs."
            : null;

        static bool IsFault(Finding finding) => finding.Level == Severity.Fault;
    }

    private Task End(HttpContext http, LiveOutput[] targets)
    {
        foreach (var target in targets.Where(target => target.Engine.TestAt(Bridge.Clock.Now) is not null))
        {
            context.Logger.TestEnded(target.Name);
        }

        Bridge.Test(targets.ToDictionary(target => target.Name, TestPattern? (_) => null));
        return http.Done();
    }

    private Task Blackout(HttpContext http, bool on)
    {
        if (on && !Bridge.IsBlackedOut)
        {
            context.Logger.BlackoutBegan();
        }
        else if (!on && Bridge.IsBlackedOut)
        {
            context.Logger.BlackoutEnded();
        }

        Bridge.Blackout(on);
        return http.Done();
    }
}
