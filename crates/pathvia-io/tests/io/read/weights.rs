//! Which column or attribute is minimised.

use super::*;

/// One edge of length 5 with these attributes beside it, in each format that names them.
fn forms(names: &[&str]) -> [String; 3] {
    let values = || names.iter().zip(5..);
    let cells = |cell: fn((&&str, i32)) -> String| values().map(cell).collect::<Vec<_>>().join(",");
    [
        format!("from,to,{}\na,b,{}\n", names.join(","), cells(|(_, value)| value.to_string())),
        format!(
            r#"{{"directed": true, "links": [{{"source": "a", "target": "b", {}}}]}}"#,
            cells(|(name, value)| format!("{name:?}: {value}"))
        ),
        format!("digraph {{ a -> b [{}] }}", cells(|(name, value)| format!("{name:?}={value}"))),
    ]
}

#[test]
fn a_length_is_known_in_any_common_spelling() {
    let names = "distance_m|distanceKm|DistanceInMeters|DISTANCEKM|dist.km|Distance..km.|Distance / miles|length-ft|\
        lengthm|Shape_Leng|Shape__Length|st_length|len_m|edge_weight|weights|w|total_cost|cost_usd|cost_s|agg_cost|\
        distance:float|km:double|r.distance|Driving (km)|road miles|mileage|km|Miles|metres|travel_time|traveltime|\
        Time (min)|duration_s|minutes|latency_ms|Entfernung";
    for name in names.split('|') {
        for text in forms(&[name]) {
            let network = read(&text);
            assert_eq!((edges(&network).as_str(), network.weight.as_deref()), ("a>b 5", Some(name)));
        }
    }
}

#[test]
fn other_numbers_are_never_taken_for_a_length() {
    let names = "capacity|year|value|line|speed|km/h|kmh|mph|Speed (km/h)|Width (m)|max_length|min_length|maxweight|\
        weight_limit|weight_kg|wavelength|cost_center|cost_per_km|Cost/km|district|timestamp|start_time|time_zone|timer|s|lanes";
    for name in names.split('|') {
        for text in forms(&[name]) {
            let network = read(&text);
            assert_eq!((edges(&network).as_str(), &network.weight), ("a>b 1", &None), "{name}");
            noted(&network, &format!("every edge costs 1; --weight can choose {name:?}"));
        }
    }
    assert_eq!(read("from,to,min,max\na,b,5,6\n").weight, None);
}

#[test]
fn plain_names_go_first_then_lengths_then_times() {
    let order = ["cost", "dist", "weight:int", "length_m", "distance_km", "miles", "time", "minutes"];
    for first in 0..order.len() {
        let names: Vec<_> = order[first..].iter().rev().copied().collect();
        forms(&names).iter().for_each(|text| assert_eq!(read(text).weight.as_deref(), Some(order[first])));
    }
    noted(&read("from,to,minutes,km\na,b,5,6\n"), "\"km\" is minimised; --weight could choose \"minutes\"");
    assert_eq!(edges(&read_with("from,to,cost,km:int\na,b,5,6\n", &weight("km"))), "a>b 6");
}

#[test]
fn a_time_of_day_is_no_weight_but_a_bad_length_is_a_fault() {
    let timetable = read("from,to,time\na,b,08:15\n");
    assert_eq!(edges(&timetable), "a>b 1");
    noted(&timetable, "\"time\" is no weight");
    assert_eq!(edges(&read("digraph { a -> b [time=noon] }")), "a>b 1");
    refused("from,to,distance_km\na,b,5 or so\n", "line 2: the length \"5 or so\" is not a number");
    refused("from,to,minutes\na,b,5\nb,c,\n", "line 3: the length is missing");
}

#[test]
fn lengths_may_carry_one_unit() {
    assert_eq!(edges(&read("from,to,distance\na,b,10 mi\nb,c,2.5mi\nc,d,0\n")), "a>b 10, b>c 2.5, c>d 0");
    assert_eq!(edges(&read("from;to;distance\na;b;1,5 miles\nb;c;1 mile\n")), "a>b 1.5, b>c 1");
    assert_eq!(edges(&read("from,to,km,unit\na,b,1,km\nb,c,2,KM\n")), "a>b 1, b>c 2");
    refused("from,to,distance\na,b,1 km\nb,c,200 m\n", r#"line 3: this length is in "m""#);
    refused("from,to,distance,unit\na,b,1,km\nb,c,200,m\n", r#"line 3: this length is in "m""#);
    refused("from,to,distance\na,b,1 km\nb,c,200\n", "some have no unit");
    refused("from,to,distance\na,b,200\nb,c,1 km\n", "some have no unit");
}

#[test]
fn durations_may_be_written_as_on_a_clock() {
    assert_eq!(edges(&read("from,to,duration\na,b,1:30\nb,c,0:45\n")), "a>b 90, b>c 45");
    assert_eq!(edges(&read("from,to,travel_time\na,b,01:00:05\n")), "a>b 3605");
    refused("from,to,duration\na,b,1:30\nb,c,1:00:00\n", "use one unit");
    refused("from,to,duration\na,b,1:30\nb,c,1:75\n", "is not a number");
    let timetable = "from,to,time\na,b,8:30\n";
    assert_eq!(edges(&read(timetable)), "a>b 1");
    assert_eq!(edges(&read_with(timetable, &weight("time"))), "a>b 510");
}
