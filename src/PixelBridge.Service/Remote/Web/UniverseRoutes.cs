using System.Globalization;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Runtime.Snapshots;

namespace PixelBridge.Service.Remote.Web;

/// <summary>The route that gives a universe's merged levels.</summary>
internal sealed class UniverseRoutes(IBridgeReader bridge)
{
    public void Map(IEndpointRouteBuilder routes) => routes.MapGet("/api/universes/{number}", Levels);

    private Task Levels(HttpContext http)
    {
        var text = http.Part("number");
        var isNumber = int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var universe);
        var levels = isNumber ? bridge.CopyLevels(universe) : null;
        if (levels is null)
        {
            return http.Refuse(404, $"Universe {Words.Quote(text)} is not mapped.");
        }

        return http.Json(new LevelsReport(universe, Array.ConvertAll(levels, int (level) => level)), ApiJson.Default.LevelsReport);
    }
}
