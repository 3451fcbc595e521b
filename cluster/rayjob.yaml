# One run on a cluster that lasts as long as it does, for KubeRay 1.6 or later. The problem lies on
# the volume tdvrp-work, and so do the results. Put your image in place of IMAGE.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: tdvrp-work
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests: {storage: 20Gi}
---
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: tdvrp-job
spec:
  suspend: true  # until the problem is on the volume
  entrypoint: tdvrp solve /volume/day.yaml address=auto workers=64 time_limit=600 out=/volume/plan
  shutdownAfterJobFinishes: true
  rayClusterSpec:
    rayVersion: 2.61.0
    authOptions:
      mode: token  # the operator keeps a token in a Secret, and gives it to every pod
    headGroupSpec:
      serviceType: ClusterIP
      rayStartParams:
        dashboard-host: 0.0.0.0  # a job is submitted through the dashboard, with the token
        num-cpus: "0"  # the head is for the command, which reads problems and writes results
      template:
        spec:
          securityContext: {fsGroup: 1000}
          volumes:
            - name: work
              persistentVolumeClaim: {claimName: tdvrp-work}
          containers:
            - name: ray-head
              image: IMAGE
              volumeMounts:
                - {name: work, mountPath: /volume}
              ports:
                - {name: gcs-server, containerPort: 6379}
              resources:
                requests: {cpu: "2", memory: 8Gi}
                limits: {cpu: "2", memory: 8Gi}
              readinessProbe:
                tcpSocket: {port: 6379}
              livenessProbe:
                tcpSocket: {port: 6379}
                initialDelaySeconds: 60
    workerGroupSpecs:
      - groupName: workers
        replicas: 4
        minReplicas: 4
        maxReplicas: 4
        rayStartParams:
          node-manager-port: "6380"
        template:
          spec:
            containers:
              - name: ray-worker
                image: IMAGE
                resources:
                  requests: {cpu: "16", memory: 24Gi}
                  limits: {cpu: "16", memory: 24Gi}
                readinessProbe:
                  tcpSocket: {port: 6380}
                livenessProbe:
                  tcpSocket: {port: 6380}
                  initialDelaySeconds: 60
---
# A pod through which files get onto the volume and off it.
apiVersion: v1
kind: Pod
metadata:
  name: tdvrp-files
spec:
  securityContext: {fsGroup: 1000}
  volumes:
    - name: work
      persistentVolumeClaim: {claimName: tdvrp-work}
  containers:
    - name: files
      image: IMAGE
      command: [sleep, infinity]
      volumeMounts:
        - {name: work, mountPath: /volume}
