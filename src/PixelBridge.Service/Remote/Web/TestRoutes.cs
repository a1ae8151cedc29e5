using PixelBridge.Output.Planning;
using PixelBridge.Service.Runtime.Control;

namespace PixelBridge.Service.Remote.Web;

/// <summary>The routes of the test patterns, on one output or on all, and of the blackout.</summary>
internal sealed class TestRoutes(ControlService control)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapPut("/api/outputs/{name}/test", http => StartTestAsync(http, [control.FindOutput(http.Part("name"))]));
        routes.MapDelete("/api/outputs/{name}/test", http => EndTest(http, [control.FindOutput(http.Part("name"))]));
        routes.MapPut("/api/test", http => StartTestAsync(http, control.AllOutputs));
        routes.MapDelete("/api/test", http => EndTest(http, control.AllOutputs));
        routes.MapPut("/api/blackout", StartBlackout);
        routes.MapDelete("/api/blackout", EndBlackout);
    }

    private async Task StartTestAsync(HttpContext http, IReadOnlyList<OutputPlan> outputs)
    {
        if (await TestRequest.ReadAsync(http, outputs) is { } order)
        {
            control.StartTest(outputs, order);
            await http.Done();
        }
    }

    private Task EndTest(HttpContext http, IReadOnlyList<OutputPlan> outputs)
    {
        control.EndTest(outputs);
        return http.Done();
    }

    private Task StartBlackout(HttpContext http)
    {
        control.StartBlackout();
        return http.Done();
    }

    private Task EndBlackout(HttpContext http)
    {
        control.EndBlackout();
        return http.Done();
    }
}
