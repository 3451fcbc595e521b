# A day's 200 deliveries in an invented town, with a morning and an afternoon rush hour.
# Drivers take a lunch break, and a two-hour slot may be missed by 15 minutes, at a price.
#   tdvrp solve examples/city.yaml
# yaml-language-server: $schema=../docs/problem.schema.json
name: A day in a small city

locations:
  - {id: depot, lat: 47.60651, lon: 3.23464}

travel:
  speed_kmh: 26
  profile: {00:00: 1, 07:00: 1.4, 07:30: 1.9, 09:00: 1.4, 09:30: 1.1, 14:30: 1.4, 15:30: 1.8, 18:30: 1}

vehicles:
  - id: van
    count: 8
    start: depot
    shift: 06:30-16:00
    max_duration: 8h
    capacity: {kg: 800}
    fixed_cost: 80
    cost_per_hour: 28
    cost_per_km: 0.3
    break: {duration: 30min, window: 11:30-13:00}

items:
  - {id: oldtown-1, lat: 47.62540, lon: 3.28023, delivery_window: 07:00-10:30, delivery_service: 4min, size: {kg: 13}}
  - {id: oldtown-2, lat: 47.62205, lon: 3.27733, delivery_window: 07:00-15:00, delivery_service: 3min, size: {kg: 4}}
  - {id: oldtown-3, lat: 47.62000, lon: 3.29045, delivery_window: 07:00-10:30, delivery_service: 4min, size: {kg: 12}}
  - {id: oldtown-4, lat: 47.62360, lon: 3.28309, delivery_window: 07:00-15:00, delivery_service: 5min, size: {kg: 26}}
  - {id: oldtown-5, lat: 47.61460, lon: 3.27419, delivery_window: 07:00-10:30, delivery_service: 3min, size: {kg: 4}}
  - {id: oldtown-6, lat: 47.61820, lon: 3.27457, delivery_window: 07:00-15:00, delivery_service: 4min, size: {kg: 16}}
  - {id: oldtown-7, lat: 47.61916, lon: 3.28534, delivery_window: 07:00-15:00, delivery_service: 5min, size: {kg: 27}}
  - {id: oldtown-8, lat: 47.61707, lon: 3.27733, delivery_window: 07:00-10:30, delivery_service: 5min, size: {kg: 35}}
  - {id: oldtown-9, lat: 47.61820, lon: 3.27143, delivery_window: 07:00-10:30, delivery_service: 4min, size: {kg: 17}}
  - {id: oldtown-10, lat: 47.61734, lon: 3.28267, delivery_window: 07:00-12:00, delivery_service: 5min, size: {kg: 25}}
  - {id: oldtown-11, lat: 47.62217, lon: 3.28534, delivery_window: 07:00-10:30, delivery_service: 4min, size: {kg: 13}}
  - {id: oldtown-12, lat: 47.61842, lon: 3.28534, delivery_window: 07:00-12:00, delivery_service: 5min, size: {kg: 34}}
  - {id: oldtown-13, lat: 47.62180, lon: 3.27415, delivery_window: 07:00-10:30, delivery_service: 3min, size: {kg: 11}}
  - {id: oldtown-14, lat: 47.62218, lon: 3.28800, delivery_window: 07:00-10:30, delivery_service: 6min, size: {kg: 39}}
  - {id: oldtown-15, lat: 47.61434, lon: 3.29067, delivery_window: 07:00-10:30, delivery_service: 4min, size: {kg: 15}}
  - {id: oldtown-16, lat: 47.62452, lon: 3.27200, delivery_window: 07:00-10:30, delivery_service: 6min, size: {kg: 40}}
  - {id: oldtown-17, lat: 47.61891, lon: 3.26933, delivery_window: 07:00-10:30, delivery_service: 6min, size: {kg: 47}}
  - {id: oldtown-18, lat: 47.61281, lon: 3.29334, delivery_window: 07:00-12:00, delivery_service: 7min, size: {kg: 49}}
  - {id: oldtown-19, lat: 47.61927, lon: 3.28000, delivery_window: 07:00-12:00, delivery_service: 4min, size: {kg: 20}}
  - {id: oldtown-20, lat: 47.62434, lon: 3.27733, delivery_window: 07:00-10:30, delivery_service: 6min, size: {kg: 41}}
  - {id: oldtown-21, lat: 47.62719, lon: 3.28354, delivery_window: 07:00-10:30, delivery_service: 3min, size: {kg: 5}}
  - {id: oldtown-22, lat: 47.62719, lon: 3.28800, delivery_window: 07:00-10:30, delivery_service: 5min, size: {kg: 24}}
  - {id: oldtown-23, lat: 47.61903, lon: 3.27466, delivery_window: 07:00-12:00, delivery_service: 5min, size: {kg: 35}}
  - {id: oldtown-24, lat: 47.62331, lon: 3.28000, delivery_window: 07:00-15:00, delivery_service: 3min, size: {kg: 3}}
  - {id: oldtown-25, lat: 47.62360, lon: 3.27033, delivery_window: 07:00-15:00, delivery_service: 5min, size: {kg: 24}}
  - {id: oldtown-26, lat: 47.62360, lon: 3.28882, delivery_window: 07:00-10:30, delivery_service: 3min, size: {kg: 10}}
  - {id: oldtown-27, lat: 47.61967, lon: 3.27733, delivery_window: 07:00-12:00, delivery_service: 3min, size: {kg: 4}}
  - {id: oldtown-28, lat: 47.62081, lon: 3.28000, delivery_window: 07:00-10:30, delivery_service: 3min, size: {kg: 10}}
  - {id: oldtown-29, lat: 47.62719, lon: 3.27517, delivery_window: 07:00-10:30, delivery_service: 9min, size: {kg: 73}}
  - {id: oldtown-30, lat: 47.62180, lon: 3.28373, delivery_window: 07:00-10:30, delivery_service: 3min, size: {kg: 5}}
  - {id: oldtown-31, lat: 47.61731, lon: 3.28000, delivery_window: 07:00-10:30, delivery_service: 5min, size: {kg: 25}}
  - {id: oldtown-32, lat: 47.61820, lon: 3.28062, delivery_window: 07:00-10:30, delivery_service: 4min, size: {kg: 21}}
  - {id: oldtown-33, lat: 47.62180, lon: 3.28009, delivery_window: 07:00-09:00, delivery_service: 3min, size: {kg: 9}, max_late: 15min, late_per_minute: 0.5}
  - {id: oldtown-34, lat: 47.61820, lon: 3.27868, delivery_window: 07:00-15:00, delivery_service: 3min, size: {kg: 7}}
  - {id: oldtown-35, lat: 47.62540, lon: 3.27436, delivery_window: 07:00-10:30, delivery_service: 4min, size: {kg: 16}}
  - {id: oldtown-36, lat: 47.62719, lon: 3.26962, delivery_window: 07:00-10:30, delivery_service: 5min, size: {kg: 24}}
  - {id: oldtown-37, lat: 47.62180, lon: 3.27033, delivery_window: 07:00-10:30, delivery_service: 4min, size: {kg: 19}}
  - {id: oldtown-38, lat: 47.62000, lon: 3.28633, delivery_window: 07:00-10:30, delivery_service: 4min, size: {kg: 15}}
  - {id: station-1, lat: 47.60716, lon: 3.30565, delivery_window: 11:00-13:00, delivery_service: 3min, size: {kg: 7}, max_late: 15min, late_per_minute: 0.5}
  - {id: station-2, lat: 47.61611, lon: 3.30822, delivery_window: 12:00-14:00, delivery_service: 3min, size: {kg: 11}, max_late: 15min, late_per_minute: 0.5}
  - {id: station-3, lat: 47.61219, lon: 3.30169, delivery_window: 07:00-12:00, delivery_service: 3min, size: {kg: 7}}
  - {id: station-4, lat: 47.60852, lon: 3.29399, delivery_window: 10:00-12:00, delivery_service: 5min, size: {kg: 29}, max_late: 15min, late_per_minute: 0.5}
  - {id: station-5, lat: 47.60833, lon: 3.31492, delivery_window: 08:00-10:00, delivery_service: 4min, size: {kg: 18}, max_late: 15min, late_per_minute: 0.5}
  - {id: station-6, lat: 47.60996, lon: 3.30436, delivery_window: 08:00-10:00, delivery_service: 3min, size: {kg: 8}, max_late: 15min, late_per_minute: 0.5}
  - {id: station-7, lat: 47.61527, lon: 3.29088, delivery_window: 13:00-15:00, delivery_service: 7min, size: {kg: 55}, max_late: 15min, late_per_minute: 0.5}
  - {id: station-8, lat: 47.61463, lon: 3.30149, delivery_window: 07:00-12:00, delivery_service: 5min, size: {kg: 34}}
  - {id: station-9, lat: 47.60842, lon: 3.30806, delivery_window: 11:00-13:00, delivery_service: 4min, size: {kg: 21}, max_late: 15min, late_per_minute: 0.5}
  - {id: station-10, lat: 47.61778, lon: 3.30057, delivery_window: 07:00-12:00, delivery_service: 4min, size: {kg: 16}}
  - {id: station-11, lat: 47.61824, lon: 3.29507, delivery_window: 08:00-10:00, delivery_service: 4min, size: {kg: 12}, max_late: 15min, late_per_minute: 0.5}
  - {id: station-12, lat: 47.61411, lon: 3.28668, delivery_window: 07:00-09:00, delivery_service: 4min, size: {kg: 18}, max_late: 15min, late_per_minute: 0.5}
  - {id: station-13, lat: 47.61327, lon: 3.30354, delivery_window: 08:00-10:00, delivery_service: 4min, size: {kg: 20}, max_late: 15min, late_per_minute: 0.5}
  - {id: station-14, lat: 47.60938, lon: 3.31558, delivery_window: 09:00-11:00, delivery_service: 3min, size: {kg: 11}, max_late: 15min, late_per_minute: 0.5}
  - {id: station-15, lat: 47.60928, lon: 3.30393, delivery_window: 08:00-10:00, delivery_service: 3min, size: {kg: 11}, max_late: 15min, late_per_minute: 0.5}
  - {id: station-16, lat: 47.60825, lon: 3.30182, delivery_window: 07:00-15:00, delivery_service: 3min, size: {kg: 6}}
  - {id: station-17, lat: 47.61277, lon: 3.28584, delivery_window: 10:00-12:00, delivery_service: 7min, size: {kg: 51}, max_late: 15min, late_per_minute: 0.5}
  - {id: station-18, lat: 47.61381, lon: 3.29808, delivery_window: 08:00-10:00, delivery_service: 4min, size: {kg: 16}, max_late: 15min, late_per_minute: 0.5}
  - {id: station-19, lat: 47.61435, lon: 3.30422, delivery_window: 10:00-12:00, delivery_service: 4min, size: {kg: 19}, max_late: 15min, late_per_minute: 0.5}
  - {id: station-20, lat: 47.61139, lon: 3.31974, delivery_window: 07:00-12:00, delivery_service: 3min, size: {kg: 8}}
  - {id: station-21, lat: 47.61049, lon: 3.30765, delivery_window: 07:00-15:00, delivery_service: 5min, size: {kg: 30}}
  - {id: station-22, lat: 47.61109, lon: 3.30507, delivery_window: 12:00-14:00, delivery_service: 4min, size: {kg: 12}, max_late: 15min, late_per_minute: 0.5}
  - {id: station-23, lat: 47.60900, lon: 3.31287, delivery_window: 09:00-11:00, delivery_service: 3min, size: {kg: 11}, max_late: 15min, late_per_minute: 0.5}
  - {id: station-24, lat: 47.61228, lon: 3.30581, delivery_window: 08:00-10:00, delivery_service: 7min, size: {kg: 50}, max_late: 15min, late_per_minute: 0.5}
  - {id: station-25, lat: 47.61776, lon: 3.28897, delivery_window: 11:00-13:00, delivery_service: 4min, size: {kg: 15}, max_late: 15min, late_per_minute: 0.5}
  - {id: station-26, lat: 47.60644, lon: 3.30132, delivery_window: 08:00-10:00, delivery_service: 4min, size: {kg: 22}, max_late: 15min, late_per_minute: 0.5}
  - {id: northgate-1, lat: 47.64088, lon: 3.27600, delivery_window: 07:00-12:00, delivery_service: 4min, size: {kg: 23}}
  - {id: northgate-2, lat: 47.63518, lon: 3.27333, delivery_window: 07:00-12:00, delivery_service: 5min, size: {kg: 32}}
  - {id: northgate-3, lat: 47.63533, lon: 3.27867, delivery_window: 08:00-10:00, delivery_service: 4min, size: {kg: 19}, max_late: 15min, late_per_minute: 0.5}
  - {id: northgate-4, lat: 47.63169, lon: 3.28010, delivery_window: 08:00-10:00, delivery_service: 3min, size: {kg: 3}, max_late: 15min, late_per_minute: 0.5}
  - {id: northgate-5, lat: 47.64118, lon: 3.27333, delivery_window: 07:00-15:00, delivery_service: 4min, size: {kg: 22}}
  - {id: northgate-6, lat: 47.63416, lon: 3.27867, delivery_window: 08:00-10:00, delivery_service: 3min, size: {kg: 9}, max_late: 15min, late_per_minute: 0.5}
  - {id: northgate-7, lat: 47.63709, lon: 3.27574, delivery_window: 07:00-12:00, delivery_service: 3min, size: {kg: 11}}
  - {id: northgate-8, lat: 47.64428, lon: 3.28571, delivery_window: 10:00-12:00, delivery_service: 4min, size: {kg: 12}, max_late: 15min, late_per_minute: 0.5}
  - {id: northgate-9, lat: 47.64428, lon: 3.27413, delivery_window: 09:00-11:00, delivery_service: 4min, size: {kg: 16}, max_late: 15min, late_per_minute: 0.5}
  - {id: northgate-10, lat: 47.63993, lon: 3.26532, delivery_window: 13:00-15:00, delivery_service: 4min, size: {kg: 15}, max_late: 15min, late_per_minute: 0.5}
  - {id: northgate-11, lat: 47.64428, lon: 3.26491, delivery_window: 08:00-10:00, delivery_service: 7min, size: {kg: 58}, max_late: 15min, late_per_minute: 0.5}
  - {id: northgate-12, lat: 47.63529, lon: 3.27141, delivery_window: 11:00-13:00, delivery_service: 4min, size: {kg: 23}, max_late: 15min, late_per_minute: 0.5}
  - {id: northgate-13, lat: 47.63714, lon: 3.27066, delivery_window: 10:00-12:00, delivery_service: 5min, size: {kg: 31}, max_late: 15min, late_per_minute: 0.5}
  - {id: northgate-14, lat: 47.63614, lon: 3.26532, delivery_window: 07:00-15:00, delivery_service: 6min, size: {kg: 42}}
  - {id: northgate-15, lat: 47.63422, lon: 3.27333, delivery_window: 07:00-09:00, delivery_service: 5min, size: {kg: 35}, max_late: 15min, late_per_minute: 0.5}
  - {id: northgate-16, lat: 47.64056, lon: 3.28667, delivery_window: 07:00-15:00, delivery_service: 3min, size: {kg: 4}}
  - {id: northgate-17, lat: 47.63169, lon: 3.27588, delivery_window: 07:00-15:00, delivery_service: 4min, size: {kg: 18}}
  - {id: northgate-18, lat: 47.62629, lon: 3.27600, delivery_window: 08:00-10:00, delivery_service: 3min, size: {kg: 9}, max_late: 15min, late_per_minute: 0.5}
  - {id: northgate-19, lat: 47.64343, lon: 3.28133, delivery_window: 09:00-11:00, delivery_service: 4min, size: {kg: 19}, max_late: 15min, late_per_minute: 0.5}
  - {id: northgate-20, lat: 47.64428, lon: 3.27558, delivery_window: 07:00-12:00, delivery_service: 5min, size: {kg: 34}}
  - {id: northgate-21, lat: 47.64428, lon: 3.26771, delivery_window: 12:00-14:00, delivery_service: 4min, size: {kg: 15}, max_late: 15min, late_per_minute: 0.5}
  - {id: northgate-22, lat: 47.64089, lon: 3.27066, delivery_window: 07:00-09:00, delivery_service: 4min, size: {kg: 21}, max_late: 15min, late_per_minute: 0.5}
  - {id: northgate-23, lat: 47.63709, lon: 3.27204, delivery_window: 07:00-12:00, delivery_service: 4min, size: {kg: 12}}
  - {id: northgate-24, lat: 47.64619, lon: 3.26799, delivery_window: 07:00-09:00, delivery_service: 4min, size: {kg: 19}, max_late: 15min, late_per_minute: 0.5}
  - {id: northgate-25, lat: 47.63169, lon: 3.26913, delivery_window: 12:00-14:00, delivery_service: 3min, size: {kg: 9}, max_late: 15min, late_per_minute: 0.5}
  - {id: northgate-26, lat: 47.64428, lon: 3.28092, delivery_window: 07:00-15:00, delivery_service: 4min, size: {kg: 13}}
  - {id: millbank-1, lat: 47.62508, lon: 3.24737, delivery_window: 10:00-12:00, delivery_service: 3min, size: {kg: 6}, max_late: 15min, late_per_minute: 0.5}
  - {id: millbank-2, lat: 47.62491, lon: 3.26464, delivery_window: 08:00-10:00, delivery_service: 5min, size: {kg: 25}, max_late: 15min, late_per_minute: 0.5}
  - {id: millbank-3, lat: 47.62948, lon: 3.26058, delivery_window: 07:00-09:00, delivery_service: 3min, size: {kg: 9}, max_late: 15min, late_per_minute: 0.5}
  - {id: millbank-4, lat: 47.61918, lon: 3.24617, delivery_window: 12:00-14:00, delivery_service: 4min, size: {kg: 23}, max_late: 15min, late_per_minute: 0.5}
  - {id: millbank-5, lat: 47.61814, lon: 3.24119, delivery_window: 12:00-14:00, delivery_service: 4min, size: {kg: 20}, max_late: 15min, late_per_minute: 0.5}
  - {id: millbank-6, lat: 47.62826, lon: 3.25363, delivery_window: 09:00-11:00, delivery_service: 3min, size: {kg: 6}, max_late: 15min, late_per_minute: 0.5}
  - {id: millbank-7, lat: 47.62590, lon: 3.24231, delivery_window: 07:00-15:00, delivery_service: 4min, size: {kg: 16}}
  - {id: millbank-8, lat: 47.62658, lon: 3.24558, delivery_window: 12:00-14:00, delivery_service: 6min, size: {kg: 41}, max_late: 15min, late_per_minute: 0.5}
  - {id: millbank-9, lat: 47.62110, lon: 3.24636, delivery_window: 08:00-10:00, delivery_service: 4min, size: {kg: 18}, max_late: 15min, late_per_minute: 0.5}
  - {id: millbank-10, lat: 47.61963, lon: 3.25735, delivery_window: 07:00-12:00, delivery_service: 3min, size: {kg: 8}}
  - {id: millbank-11, lat: 47.61731, lon: 3.23824, delivery_window: 07:00-12:00, delivery_service: 3min, size: {kg: 8}}
  - {id: millbank-12, lat: 47.62923, lon: 3.24952, delivery_window: 07:00-09:00, delivery_service: 4min, size: {kg: 20}, max_late: 15min, late_per_minute: 0.5}
  - {id: millbank-13, lat: 47.62070, lon: 3.23947, delivery_window: 08:00-10:00, delivery_service: 6min, size: {kg: 41}, max_late: 15min, late_per_minute: 0.5}
  - {id: millbank-14, lat: 47.62441, lon: 3.26570, delivery_window: 10:00-12:00, delivery_service: 4min, size: {kg: 19}, max_late: 15min, late_per_minute: 0.5}
  - {id: millbank-15, lat: 47.62133, lon: 3.23080, delivery_window: 10:00-12:00, delivery_service: 9min, size: {kg: 81}, max_late: 15min, late_per_minute: 0.5}
  - {id: millbank-16, lat: 47.62503, lon: 3.24307, delivery_window: 10:00-12:00, delivery_service: 5min, size: {kg: 25}, max_late: 15min, late_per_minute: 0.5}
  - {id: millbank-17, lat: 47.62360, lon: 3.26886, delivery_window: 13:00-15:00, delivery_service: 7min, size: {kg: 50}, max_late: 15min, late_per_minute: 0.5}
  - {id: millbank-18, lat: 47.62498, lon: 3.27102, delivery_window: 07:00-09:00, delivery_service: 4min, size: {kg: 14}, max_late: 15min, late_per_minute: 0.5}
  - {id: millbank-19, lat: 47.62679, lon: 3.26464, delivery_window: 08:00-10:00, delivery_service: 5min, size: {kg: 30}, max_late: 15min, late_per_minute: 0.5}
  - {id: millbank-20, lat: 47.61546, lon: 3.23740, delivery_window: 08:00-10:00, delivery_service: 4min, size: {kg: 18}, max_late: 15min, late_per_minute: 0.5}
  - {id: millbank-21, lat: 47.62131, lon: 3.23836, delivery_window: 07:00-09:00, delivery_service: 4min, size: {kg: 15}, max_late: 15min, late_per_minute: 0.5}
  - {id: millbank-22, lat: 47.62297, lon: 3.24960, delivery_window: 08:00-10:00, delivery_service: 3min, size: {kg: 11}, max_late: 15min, late_per_minute: 0.5}
  - {id: millbank-23, lat: 47.62239, lon: 3.25255, delivery_window: 09:00-11:00, delivery_service: 4min, size: {kg: 16}, max_late: 15min, late_per_minute: 0.5}
  - {id: millbank-24, lat: 47.62953, lon: 3.25066, delivery_window: 10:00-12:00, delivery_service: 6min, size: {kg: 45}, max_late: 15min, late_per_minute: 0.5}
  - {id: millbank-25, lat: 47.61410, lon: 3.23133, delivery_window: 07:00-09:00, delivery_service: 4min, size: {kg: 21}, max_late: 15min, late_per_minute: 0.5}
  - {id: millbank-26, lat: 47.62617, lon: 3.26163, delivery_window: 07:00-15:00, delivery_service: 5min, size: {kg: 33}}
  - {id: hillside-1, lat: 47.63148, lon: 3.32178, delivery_window: 07:00-15:00, delivery_service: 6min, size: {kg: 36}}
  - {id: hillside-2, lat: 47.63753, lon: 3.32858, delivery_window: 07:00-15:00, delivery_service: 3min, size: {kg: 7}}
  - {id: hillside-3, lat: 47.63390, lon: 3.32580, delivery_window: 07:00-12:00, delivery_service: 4min, size: {kg: 12}}
  - {id: hillside-4, lat: 47.63359, lon: 3.30628, delivery_window: 07:00-09:00, delivery_service: 4min, size: {kg: 12}, max_late: 15min, late_per_minute: 0.5}
  - {id: hillside-5, lat: 47.63267, lon: 3.32382, delivery_window: 09:00-11:00, delivery_service: 6min, size: {kg: 43}, max_late: 15min, late_per_minute: 0.5}
  - {id: hillside-6, lat: 47.64120, lon: 3.32751, delivery_window: 12:00-14:00, delivery_service: 3min, size: {kg: 10}, max_late: 15min, late_per_minute: 0.5}
  - {id: hillside-7, lat: 47.64006, lon: 3.30662, delivery_window: 10:00-12:00, delivery_service: 4min, size: {kg: 15}, max_late: 15min, late_per_minute: 0.5}
  - {id: hillside-8, lat: 47.64160, lon: 3.31798, delivery_window: 07:00-15:00, delivery_service: 10min, size: {kg: 89}}
  - {id: hillside-9, lat: 47.63561, lon: 3.31759, delivery_window: 13:00-15:00, delivery_service: 3min, size: {kg: 7}, max_late: 15min, late_per_minute: 0.5}
  - {id: hillside-10, lat: 47.63398, lon: 3.32248, delivery_window: 07:00-09:00, delivery_service: 3min, size: {kg: 9}, max_late: 15min, late_per_minute: 0.5}
  - {id: hillside-11, lat: 47.63185, lon: 3.31195, delivery_window: 11:00-13:00, delivery_service: 3min, size: {kg: 11}, max_late: 15min, late_per_minute: 0.5}
  - {id: hillside-12, lat: 47.64034, lon: 3.33219, delivery_window: 12:00-14:00, delivery_service: 3min, size: {kg: 6}, max_late: 15min, late_per_minute: 0.5}
  - {id: hillside-13, lat: 47.63982, lon: 3.31656, delivery_window: 07:00-12:00, delivery_service: 6min, size: {kg: 38}}
  - {id: hillside-14, lat: 47.63645, lon: 3.32967, delivery_window: 09:00-11:00, delivery_service: 3min, size: {kg: 11}, max_late: 15min, late_per_minute: 0.5}
  - {id: hillside-15, lat: 47.64124, lon: 3.30541, delivery_window: 09:00-11:00, delivery_service: 4min, size: {kg: 14}, max_late: 15min, late_per_minute: 0.5}
  - {id: hillside-16, lat: 47.63237, lon: 3.31442, delivery_window: 09:00-11:00, delivery_service: 3min, size: {kg: 8}, max_late: 15min, late_per_minute: 0.5}
  - {id: hillside-17, lat: 47.63100, lon: 3.31485, delivery_window: 07:00-15:00, delivery_service: 4min, size: {kg: 21}}
  - {id: hillside-18, lat: 47.62992, lon: 3.31250, delivery_window: 09:00-11:00, delivery_service: 4min, size: {kg: 19}, max_late: 15min, late_per_minute: 0.5}
  - {id: hillside-19, lat: 47.63518, lon: 3.29540, delivery_window: 07:00-12:00, delivery_service: 6min, size: {kg: 41}}
  - {id: hillside-20, lat: 47.63608, lon: 3.31640, delivery_window: 12:00-14:00, delivery_service: 4min, size: {kg: 18}, max_late: 15min, late_per_minute: 0.5}
  - {id: hillside-21, lat: 47.63601, lon: 3.32689, delivery_window: 07:00-09:00, delivery_service: 4min, size: {kg: 23}, max_late: 15min, late_per_minute: 0.5}
  - {id: hillside-22, lat: 47.63785, lon: 3.31209, delivery_window: 10:00-12:00, delivery_service: 3min, size: {kg: 4}, max_late: 15min, late_per_minute: 0.5}
  - {id: hillside-23, lat: 47.62723, lon: 3.30993, delivery_window: 10:00-12:00, delivery_service: 3min, size: {kg: 4}, max_late: 15min, late_per_minute: 0.5}
  - {id: hillside-24, lat: 47.63943, lon: 3.33312, delivery_window: 13:00-15:00, delivery_service: 6min, size: {kg: 37}, max_late: 15min, late_per_minute: 0.5}
  - {id: southfield-1, lat: 47.59392, lon: 3.25570, delivery_window: 07:00-12:00, delivery_service: 4min, size: {kg: 13}}
  - {id: southfield-2, lat: 47.60099, lon: 3.25999, delivery_window: 11:00-13:00, delivery_service: 3min, size: {kg: 6}, max_late: 15min, late_per_minute: 0.5}
  - {id: southfield-3, lat: 47.60929, lon: 3.28934, delivery_window: 09:00-11:00, delivery_service: 5min, size: {kg: 26}, max_late: 15min, late_per_minute: 0.5}
  - {id: southfield-4, lat: 47.60236, lon: 3.24665, delivery_window: 07:00-15:00, delivery_service: 3min, size: {kg: 10}}
  - {id: southfield-5, lat: 47.60291, lon: 3.26425, delivery_window: 07:00-09:00, delivery_service: 5min, size: {kg: 26}, max_late: 15min, late_per_minute: 0.5}
  - {id: southfield-6, lat: 47.60651, lon: 3.26670, delivery_window: 07:00-09:00, delivery_service: 4min, size: {kg: 23}, max_late: 15min, late_per_minute: 0.5}
  - {id: southfield-7, lat: 47.61011, lon: 3.26266, delivery_window: 10:00-12:00, delivery_service: 4min, size: {kg: 23}, max_late: 15min, late_per_minute: 0.5}
  - {id: southfield-8, lat: 47.59881, lon: 3.27333, delivery_window: 07:00-12:00, delivery_service: 3min, size: {kg: 10}}
  - {id: southfield-9, lat: 47.60174, lon: 3.25732, delivery_window: 09:00-11:00, delivery_service: 4min, size: {kg: 23}, max_late: 15min, late_per_minute: 0.5}
  - {id: southfield-10, lat: 47.61011, lon: 3.27333, delivery_window: 07:00-15:00, delivery_service: 8min, size: {kg: 64}}
  - {id: southfield-11, lat: 47.60291, lon: 3.26856, delivery_window: 07:00-15:00, delivery_service: 4min, size: {kg: 20}}
  - {id: southfield-12, lat: 47.60112, lon: 3.27187, delivery_window: 13:00-15:00, delivery_service: 3min, size: {kg: 4}, max_late: 15min, late_per_minute: 0.5}
  - {id: southfield-13, lat: 47.59335, lon: 3.26532, delivery_window: 07:00-15:00, delivery_service: 3min, size: {kg: 8}}
  - {id: southfield-14, lat: 47.59453, lon: 3.27867, delivery_window: 07:00-09:00, delivery_service: 6min, size: {kg: 45}, max_late: 15min, late_per_minute: 0.5}
  - {id: southfield-15, lat: 47.60220, lon: 3.27867, delivery_window: 10:00-12:00, delivery_service: 5min, size: {kg: 34}, max_late: 15min, late_per_minute: 0.5}
  - {id: southfield-16, lat: 47.60291, lon: 3.26108, delivery_window: 07:00-15:00, delivery_service: 4min, size: {kg: 13}}
  - {id: southfield-17, lat: 47.59821, lon: 3.28934, delivery_window: 08:00-10:00, delivery_service: 5min, size: {kg: 25}, max_late: 15min, late_per_minute: 0.5}
  - {id: southfield-18, lat: 47.60308, lon: 3.27333, delivery_window: 07:00-12:00, delivery_service: 4min, size: {kg: 16}}
  - {id: southfield-19, lat: 47.60291, lon: 3.25495, delivery_window: 07:00-15:00, delivery_service: 4min, size: {kg: 15}}
  - {id: southfield-20, lat: 47.60291, lon: 3.28303, delivery_window: 11:00-13:00, delivery_service: 3min, size: {kg: 3}, max_late: 15min, late_per_minute: 0.5}
  - {id: southfield-21, lat: 47.59992, lon: 3.26266, delivery_window: 07:00-09:00, delivery_service: 3min, size: {kg: 6}, max_late: 15min, late_per_minute: 0.5}
  - {id: southfield-22, lat: 47.60821, lon: 3.28934, delivery_window: 07:00-12:00, delivery_service: 10min, size: {kg: 90}}
  - {id: southfield-23, lat: 47.59932, lon: 3.26900, delivery_window: 09:00-11:00, delivery_service: 4min, size: {kg: 15}, max_late: 15min, late_per_minute: 0.5}
  - {id: southfield-24, lat: 47.60280, lon: 3.27066, delivery_window: 10:00-12:00, delivery_service: 3min, size: {kg: 8}, max_late: 15min, late_per_minute: 0.5}
  - {id: southfield-25, lat: 47.59572, lon: 3.24665, delivery_window: 13:00-15:00, delivery_service: 3min, size: {kg: 3}, max_late: 15min, late_per_minute: 0.5}
  - {id: southfield-26, lat: 47.60112, lon: 3.25885, delivery_window: 07:00-15:00, delivery_service: 5min, size: {kg: 30}}
  - {id: lakeview-1, lat: 47.62105, lon: 3.34271, delivery_window: 07:00-15:00, delivery_service: 4min, size: {kg: 14}}
  - {id: lakeview-2, lat: 47.62090, lon: 3.32983, delivery_window: 08:00-10:00, delivery_service: 3min, size: {kg: 11}, max_late: 15min, late_per_minute: 0.5}
  - {id: lakeview-3, lat: 47.62090, lon: 3.34502, delivery_window: 11:00-13:00, delivery_service: 3min, size: {kg: 6}, max_late: 15min, late_per_minute: 0.5}
  - {id: lakeview-4, lat: 47.62234, lon: 3.33470, delivery_window: 07:00-12:00, delivery_service: 4min, size: {kg: 21}}
  - {id: lakeview-5, lat: 47.62380, lon: 3.34537, delivery_window: 10:00-12:00, delivery_service: 5min, size: {kg: 31}, max_late: 15min, late_per_minute: 0.5}
  - {id: lakeview-6, lat: 47.61657, lon: 3.34004, delivery_window: 07:00-15:00, delivery_service: 6min, size: {kg: 42}}
  - {id: lakeview-7, lat: 47.61371, lon: 3.34008, delivery_window: 07:00-12:00, delivery_service: 5min, size: {kg: 25}}
  - {id: lakeview-8, lat: 47.61727, lon: 3.32936, delivery_window: 07:00-12:00, delivery_service: 3min, size: {kg: 4}}
  - {id: lakeview-9, lat: 47.61730, lon: 3.34804, delivery_window: 07:00-15:00, delivery_service: 4min, size: {kg: 15}}
  - {id: lakeview-10, lat: 47.61063, lon: 3.34004, delivery_window: 13:00-15:00, delivery_service: 4min, size: {kg: 18}, max_late: 15min, late_per_minute: 0.5}
  - {id: lakeview-11, lat: 47.60819, lon: 3.32936, delivery_window: 07:00-15:00, delivery_service: 4min, size: {kg: 22}}
  - {id: lakeview-12, lat: 47.60651, lon: 3.33957, delivery_window: 10:00-12:00, delivery_service: 4min, size: {kg: 13}, max_late: 15min, late_per_minute: 0.5}
  - {id: lakeview-13, lat: 47.61909, lon: 3.33470, delivery_window: 07:00-09:00, delivery_service: 4min, size: {kg: 18}, max_late: 15min, late_per_minute: 0.5}
  - {id: lakeview-14, lat: 47.61730, lon: 3.33778, delivery_window: 10:00-12:00, delivery_service: 4min, size: {kg: 17}, max_late: 15min, late_per_minute: 0.5}
  - {id: westend-1, lat: 47.63687, lon: 3.22130, delivery_window: 07:00-15:00, delivery_service: 4min, size: {kg: 14}}
  - {id: westend-2, lat: 47.63816, lon: 3.22930, delivery_window: 11:00-13:00, delivery_service: 5min, size: {kg: 29}, max_late: 15min, late_per_minute: 0.5}
  - {id: westend-3, lat: 47.63259, lon: 3.22629, delivery_window: 12:00-14:00, delivery_service: 3min, size: {kg: 2}, max_late: 15min, late_per_minute: 0.5}
  - {id: westend-4, lat: 47.64158, lon: 3.22469, delivery_window: 07:00-15:00, delivery_service: 4min, size: {kg: 15}}
  - {id: westend-5, lat: 47.63475, lon: 3.23731, delivery_window: 09:00-11:00, delivery_service: 4min, size: {kg: 15}, max_late: 15min, late_per_minute: 0.5}
  - {id: westend-6, lat: 47.63631, lon: 3.23197, delivery_window: 08:00-10:00, delivery_service: 7min, size: {kg: 49}, max_late: 15min, late_per_minute: 0.5}
  - {id: westend-7, lat: 47.63619, lon: 3.23584, delivery_window: 08:00-10:00, delivery_service: 5min, size: {kg: 24}, max_late: 15min, late_per_minute: 0.5}
  - {id: westend-8, lat: 47.63347, lon: 3.22930, delivery_window: 07:00-12:00, delivery_service: 4min, size: {kg: 17}}
  - {id: westend-9, lat: 47.63799, lon: 3.22649, delivery_window: 11:00-13:00, delivery_service: 4min, size: {kg: 19}, max_late: 15min, late_per_minute: 0.5}
  - {id: westend-10, lat: 47.63923, lon: 3.22130, delivery_window: 07:00-15:00, delivery_service: 4min, size: {kg: 23}}
  - {id: orchard-1, lat: 47.59642, lon: 3.30668, delivery_window: 12:00-14:00, delivery_service: 4min, size: {kg: 16}, max_late: 15min, late_per_minute: 0.5}
  - {id: orchard-2, lat: 47.58853, lon: 3.30637, delivery_window: 09:00-11:00, delivery_service: 4min, size: {kg: 12}, max_late: 15min, late_per_minute: 0.5}
  - {id: orchard-3, lat: 47.59572, lon: 3.31371, delivery_window: 07:00-09:00, delivery_service: 4min, size: {kg: 20}, max_late: 15min, late_per_minute: 0.5}
  - {id: orchard-4, lat: 47.59119, lon: 3.32269, delivery_window: 08:00-10:00, delivery_service: 3min, size: {kg: 11}, max_late: 15min, late_per_minute: 0.5}
  - {id: orchard-5, lat: 47.59752, lon: 3.31127, delivery_window: 09:00-11:00, delivery_service: 5min, size: {kg: 24}, max_late: 15min, late_per_minute: 0.5}
  - {id: orchard-6, lat: 47.59669, lon: 3.32269, delivery_window: 07:00-12:00, delivery_service: 4min, size: {kg: 19}}
  - {id: orchard-7, lat: 47.59024, lon: 3.30935, delivery_window: 09:00-11:00, delivery_service: 4min, size: {kg: 13}, max_late: 15min, late_per_minute: 0.5}
  - {id: orchard-8, lat: 47.59932, lon: 3.30649, delivery_window: 07:00-15:00, delivery_service: 3min, size: {kg: 10}}
  - {id: orchard-9, lat: 47.59316, lon: 3.30135, delivery_window: 07:00-09:00, delivery_service: 5min, size: {kg: 32}, max_late: 15min, late_per_minute: 0.5}
  - {id: orchard-10, lat: 47.59127, lon: 3.31202, delivery_window: 07:00-12:00, delivery_service: 4min, size: {kg: 18}}
